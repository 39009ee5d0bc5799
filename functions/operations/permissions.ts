import { type TariffEditPermission } from "../adjust/change-plan.ts";
import { joinMessages, type LocalizedText } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { ROLE_NAMES, ROLES, type Role, selectPeopleWithRole } from "../runtime/people.ts";
import { type ChangeKind } from "./changes/change-request.ts";
import { type Workspace } from "./workspace.ts";

// Decides who may do what at the hosted desk. The routes, the pages and `applyChange` all ask here.

/**
 * Something that a person may be allowed to do: a kind of change, the result of a tariff edit, or work that has no
 * plan.
 * - "view" is seeing a page, and downloading.
 * - "submit-change" is posting any change. `applyChange` then checks the permission of that change's own kind.
 * - "use-folders" is work on the folders of the computer that the desk runs on.
 */
export type Permission = ChangeKind | TariffEditPermission | "view" | "submit-change" | "fetch" | "use-folders";

/** An empty list means that the hosted desk cannot do this at all. */
const ROLES_BY_PERMISSION: Record<Permission, readonly Role[]> = {
  view: ROLES,
  "submit-change": ["clerk", "approver"],
  fetch: ["clerk"],
  publish: ["clerk"],
  import: ["clerk"],
  retract: ["clerk"],
  "ask-again": ["clerk"],
  approve: ["approver"],
  "send-back": ["approver"],
  correct: ["approver"],
  "let-stand": ["approver"],
  withdraw: ["approver"],
  reinstate: ["approver"],
  "end-area": ["clerk"],
  "remove-area": ["clerk"],
  "change-tax": ["clerk"],
  // The plan of each of the next three kinds also names the permission that its result needs.
  "import-areas": ["clerk", "approver"],
  "revert-tariffs": ["clerk", "approver"],
  "edit-company": ["clerk", "approver"],
  "edit-areas": ["clerk"],
  "edit-settings": ["approver"],
  push: [],
  restore: [],
  "use-folders": [],
};

/** The part of a workspace that says who is at work. */
type CurrentUserContext = Pick<Workspace, "person" | "people" | "isPaused">;

/** A stack is paused while its ledger is moved in or restored, and a change at the desk would spoil that work. */
function listRolesWithPermission({ isPaused }: CurrentUserContext, permission: Permission): readonly Role[] {
  return isPaused && permission !== "view" ? [] : ROLES_BY_PERMISSION[permission];
}

/** Tells whether the person at work may do something. Roles bind only the hosted desk, which has a list of people. */
export function hasPermission(atWork: CurrentUserContext, permission: Permission): boolean {
  if (!atWork.people) return true;
  const permitted = selectPeopleWithRole(atWork.people, ...listRolesWithPermission(atWork, permission));
  return permitted.some(({ email }) => email === atWork.person);
}

/** Thrown if the roles of the person at work do not allow something. */
export class PermissionRefusal extends Refusal {}

export function requirePermission(atWork: CurrentUserContext, permission: Permission): void {
  if (hasPermission(atWork, permission)) return;
  const who = describeWhoHasPermission(atWork, permission);
  throw new PermissionRefusal({
    en: `Only ${who.en} can do this. Nothing was changed.`,
    ja: `この操作は、${who.ja}が行います。まだ何も変更していません。`,
  });
}

/** Names the roles that may do something, with their people. What the hosted desk cannot do is the engineer's work. */
export function describeWhoHasPermission(atWork: CurrentUserContext, permission: Permission): LocalizedText {
  const { people = [], isPaused } = atWork;
  const roles = listRolesWithPermission(atWork, permission);
  const names = (roles.length > 0 ? roles : (["engineer"] as const)).map((role) => {
    const addresses = selectPeopleWithRole(people, role).map(({ email }) => email);
    const { en, ja } = ROLE_NAMES[role];
    return addresses.length > 0
      ? { en: `${en} (${addresses.join(", ")})`, ja: `${ja}（${addresses.join("、")}）` }
      : { en, ja };
  });
  const who = joinMessages(names, { en: " or ", ja: "か、" });
  if (isPaused) return { en: `${who.en}, while the stack is paused,`, ja: `AWSの一時停止中は、${who.ja}` };
  return roles.length > 0 ? who : { en: `${who.en}, with a command,`, ja: `この画面ではなく、${who.ja}` };
}
