/** Splits text so that every second part is a meter month, which no line may break inside. */
export function aroundMeterMonths(text: string): string[] {
  return text.split(/((?:(?:\d{4}年|[RH]\d+\.)?\d+月)?検針分)/);
}
