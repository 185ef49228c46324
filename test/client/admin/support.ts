import { connect } from "listwise";
import { createTenant } from "listwise/testing";

export function emptySite(options = {}) {
  const tenant = createTenant(options);
  const live = tenant.addSite();
  const { fetch, credential, clock } = tenant;
  const site = connect({ site: live.url, timeZone: "UTC", fetch, credential, clock });
  const writes = () => tenant.requests.filter(({ method }) => method !== "GET");
  return { tenant, live, site, writes };
}
