import { BACKUP_ACTIONS } from "./backups.ts";
import { FIGURE_ACTIONS } from "./figures.ts";
import { MONTH_ACTIONS } from "./month.ts";
import { TARIFF_ACTIONS } from "./tariffs.ts";

export const ACTIONS = { ...MONTH_ACTIONS, ...FIGURE_ACTIONS, ...TARIFF_ACTIONS, ...BACKUP_ACTIONS };
export type ActionName = keyof typeof ACTIONS;

export function isActionName(name: string): name is ActionName {
  return Object.hasOwn(ACTIONS, name);
}
