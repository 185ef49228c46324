// Streams the whole list in a process of its own, and prints the count, the time and the peak memory.
import { openOrders, redirectTo } from "./loopback.js";

redirectTo(process.argv[2]);
const started = performance.now();
let count = 0;
for await (const _ of openOrders().stream()) count++;
console.log(
  JSON.stringify({
    count,
    ms: performance.now() - started,
    megabytes: process.resourceUsage().maxRSS / 1024,
  }),
);
