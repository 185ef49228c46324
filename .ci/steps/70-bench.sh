npm run bench -- --quick >/dev/null
