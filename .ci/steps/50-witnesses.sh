npm ci --prefix witnesses
npm test --prefix witnesses
