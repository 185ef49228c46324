export { serve, type TenantServer } from "./serve.js";
export { type Clock, realClock } from "./server/clock.js";
export type { Fault } from "./server/faults.js";
export type { StoredItem, TenantList, TenantSite } from "./server/handles.js";
export type { TenantOptions } from "./server/options.js";
export type { LoggedRequest } from "./server/request-log.js";
export type { ColumnSeed, Fields, ItemSeedOptions, ListSeed, SiteSeed, UserSeed } from "./server/seeds.js";
export type { StoredSubscription } from "./server/subscriptions.js";
export { createTenant, type Tenant } from "./server/tenant.js";
