import { z } from "zod";
import { keepTruthy } from "../core/lists.ts";
import { joinLines, type LocalizedText, prefixWithLabel } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";

// The people who may use a stack's hosted desk, and their roles.

export const ROLES = ["clerk", "approver", "engineer"] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_NAMES: Record<Role, LocalizedText> = {
  clerk: { en: "the clerk", ja: "料金のご担当者" },
  approver: { en: "an approver", ja: "承認する方" },
  engineer: { en: "the engineer", ja: "システムのご担当者" },
};

export interface Person {
  /** The address that gets the invitation and gencho's e-mails. In lower case, it is also the person's user name. */
  email: string;
  roles: readonly Role[];
}

/** Cognito allows 128 characters in a user name. */
export const emailAddressSchema = z.email().max(128).toLowerCase();
export const personSchema = z.strictObject({ email: emailAddressSchema, roles: z.array(z.enum(ROLES)).min(1) });

/** The list is passed to the Lambdas in their environment, which holds 4 KB in all. */
const MAX_PEOPLE_JSON_LENGTH = 2000;

export function selectPeopleWithRole(people: readonly Person[], ...roles: Role[]): Person[] {
  return people.filter((person) => person.roles.some((role) => roles.includes(role)));
}

/** Lists the people who get the alarms: the engineers, or the approvers if there is no engineer. */
export function selectAlarmRecipients(people: readonly Person[]): Person[] {
  const engineers = selectPeopleWithRole(people, "engineer");
  return engineers.length > 0 ? engineers : selectPeopleWithRole(people, "approver");
}

/** Parses the setting `people`. It refuses a bad list, and names every fault in it. */
export function parsePeople(list: unknown): Person[] {
  const results = Array.isArray(list)
    ? list.map((entry) => ({ entry, person: personSchema.safeParse(entry).data }))
    : [];
  const people = keepTruthy(...results.map(({ person }) => person));
  const entryFaults = results.flatMap(({ entry, person }, index) =>
    person ? [] : prefixWithLabel(describePeopleSettingEntry(entry, index), BAD_PERSON_ENTRY_MESSAGE),
  );
  const faults = entryFaults.length > 0 ? entryFaults : findPeopleListFaults(people);
  if (faults.length === 0) return people;
  throw new Refusal(
    joinLines({ en: "The list of people is wrong.", ja: "people の一覧に誤りがあります。" }, ...faults),
  );
}

const EXAMPLE_PERSON_ENTRY = '{ "email": "ryokin@gas.example", "roles": ["clerk"] }';

const BAD_PERSON_ENTRY_MESSAGE: LocalizedText = {
  en: `give one e-mail address, and one or more of the roles ${ROLES.join(", ")}, as in ${EXAMPLE_PERSON_ENTRY}.`,
  ja: `${EXAMPLE_PERSON_ENTRY} のように、メールアドレスを1つと、役割（${ROLES.join("、")}）を1つ以上指定してください。`,
};

function describePeopleSettingEntry(entry: unknown, index: number): LocalizedText {
  const text = JSON.stringify(entry);
  return { en: `Entry ${index + 1} is ${text}`, ja: `${index + 1}人目（${text}）` };
}

function findPeopleListFaults(people: readonly Person[]): LocalizedText[] {
  const repeated = people.filter(({ email }, index) => people.findIndex((each) => each.email === email) < index);
  const missingRoles = (["clerk", "approver"] as const).filter(
    (role) => selectPeopleWithRole(people, role).length === 0,
  );
  return keepTruthy(
    ...repeated.map(({ email }) => ({
      en: `${email} is listed twice. Give one entry all of that person's roles.`,
      ja: `${email} が重複しています。1人につき1件にして、役割をまとめてください。`,
    })),
    ...missingRoles.map((role) => ({
      en: `Nobody has the role ${role}. List at least one such person, as in [${EXAMPLE_PERSON_ENTRY.replace("clerk", role)}]. One person may have several roles.`,
      ja: `${ROLE_NAMES[role].ja}（${role}）がいません。1人以上指定してください。1人が複数の役割を兼ねることもできます。`,
    })),
    JSON.stringify(people).length > MAX_PEOPLE_JSON_LENGTH && {
      en: `It has ${people.length} people, and only about 35 fit. List only those who work on the prices.`,
      ja: `${people.length}人が指定されていますが、登録できるのは35人ほどです。料金の作業をする方だけにしてください。`,
    },
  );
}
