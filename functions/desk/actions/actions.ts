import { APPLY_FORM_ACTION } from "./apply.ts";
import { BACKUP_FORM_ACTIONS } from "./backups.ts";
import { FIGURE_IMPORT_FORM_ACTIONS } from "./figures.ts";
import { PUBLISHING_FORM_ACTIONS } from "./publishing.ts";
import { TARIFF_FORM_ACTIONS } from "./tariffs.ts";

/**
 * Every action that a form of the desk can post. The key is the last part of the route `/do/<name>`. `apply` makes
 * every change that has a plan. The others lead to a plan, fetch the statistics, or look after files.
 */
export const DESK_FORM_ACTIONS = {
  apply: APPLY_FORM_ACTION,
  ...PUBLISHING_FORM_ACTIONS,
  ...FIGURE_IMPORT_FORM_ACTIONS,
  ...TARIFF_FORM_ACTIONS,
  ...BACKUP_FORM_ACTIONS,
};
export type FormActionName = keyof typeof DESK_FORM_ACTIONS;

export function isFormActionName(name: string): name is FormActionName {
  return Object.hasOwn(DESK_FORM_ACTIONS, name);
}
