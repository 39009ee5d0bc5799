// On-demand list prices in ap-northeast-1, in US dollars, with no free tier.
const PRICES = {
  writeUnits: 0.715 / 1e6,
  readUnits: 0.1425 / 1e6,
  s3Puts: 0.0047 / 1000,
  s3Gets: 0.00037 / 1000,
  seconds: 0.0000133334 * (1769 / 1024),
};
const S3_GIGABYTE_MONTH = 0.025;
/** Seven alarm metrics. The four custom metrics are charged by the hour, and are sent in three hours of each day. */
const MONITORING = 7 * 0.1 + 4 * 0.3 * (3 / 24);
const IDLE_RUNS = 3 * 30 - 1;

const costOf = (usage) => Object.entries(PRICES).reduce((sum, [name, price]) => sum + usage[name] * price, 0);

/** One release day, the month's other runs, and a year of notices in storage. Visitors are not counted. */
export function monthlyCost({ release, idle }) {
  const storage = ((12 * release.bytesStored) / 1e9) * S3_GIGABYTE_MONTH;
  const parts = [costOf(release), IDLE_RUNS * costOf(idle), storage, MONITORING];
  return [...parts, parts.reduce((sum, part) => sum + part)];
}
