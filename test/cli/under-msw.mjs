// Preloaded into the command, so that it signs in to a fake tenant and reaches nothing else.
import { handlers } from "listwise/msw";
import { demoTenant } from "listwise/testing";
import { setupServer } from "msw/node";

setupServer(...handlers(demoTenant(JSON.parse(process.env.TENANT)))).listen({ onUnhandledRequest: "error" });
