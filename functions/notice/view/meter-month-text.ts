/**
 * Splits text so that the parts at odd indexes are meter months, such as "2024年11月検針分", which the caller keeps on
 * one line.
 */
export function splitAroundMeterMonths(text: string): string[] {
  return text.split(/((?:(?:\d{4}年|[RH]\d+\.)?\d+月)?検針分)/);
}
