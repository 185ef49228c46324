npm run lint
npm run typecheck
