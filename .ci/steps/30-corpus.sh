# The recorded Graph payloads are not part of the repository.
if [ -d "${CORPUS:-../shared/corpus}" ]; then npm run test:corpus; else echo "No corpus here: skipped."; fi
