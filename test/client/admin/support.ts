import { rawSite } from "../../support/site.js";

export function emptySite(options = {}) {
  const { tenant, home, site } = rawSite([], { timeZone: "UTC", ...options });
  const writes = () => tenant.requests.filter(({ method }) => method !== "GET");
  return { tenant, live: home, site, writes };
}
