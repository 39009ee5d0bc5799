import { z } from "zod";
import { quoteShellArgument } from "../../core/command-line-formatter.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { joinLines, type LocalizedText } from "../../core/localization.ts";
import { normaliseUserEnteredText } from "../../input/typed-values.ts";
import { initialiseProjectFolder } from "../../operations/project/init.ts";
import { emailAddressSchema, type Person, parsePeople, ROLE_NAMES, ROLES, type Role } from "../../runtime/people.ts";
import { type CommandOptionSpec, type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { defineOption, defineParsedOption } from "../options.ts";

const INVALID_EMAIL_ADDRESS_MESSAGE: LocalizedText = {
  en: "Give one e-mail address, such as ryokin@example.jp.",
  ja: "ryokin@example.jp のように、メールアドレスを1つ指定してください。",
};

const EMAIL_OPTION: CommandOptionSpec = {
  ...defineParsedOption(
    "--email <address>",
    { en: "the address that gets the stack's e-mails and alarms", ja: "AWSからのメールや異常の連絡を受け取るアドレス" },
    (text) => z.email().max(254).safeParse(normaliseUserEnteredText(text)).data,
    INVALID_EMAIL_ADDRESS_MESSAGE,
  ),
  conflicts: "local",
};

/** Defines the option that names the people of one role. It may be repeated. */
function defineRoleOption(role: Role): CommandOptionSpec {
  const { en, ja } = ROLE_NAMES[role];
  const description = {
    en: `the address of ${en} at the hosted desk; repeat it for several people`,
    ja: `AWS上の作業画面を使う、${ja}のアドレス（複数の場合は、繰り返して指定）`,
  };
  const parse = (text: string, earlier: string[] = []): string[] => {
    const address = emailAddressSchema.safeParse(normaliseUserEnteredText(text)).data;
    if (!address) throw new CommandUsageError(INVALID_EMAIL_ADDRESS_MESSAGE);
    return [...earlier, address];
  };
  return { flags: `--${role} <address>`, description, parse, conflicts: "local" };
}

type EmailAddressesByRole = Partial<Record<Role, string[]>>;

/** Builds the list of people from the roles' options, if any was given. */
function buildPeople(addressesByRole: EmailAddressesByRole): Person[] | undefined {
  const addresses = listDistinct(ROLES.flatMap((role) => addressesByRole[role] ?? []));
  if (addresses.length === 0) return undefined;
  if (!addressesByRole.clerk || !addressesByRole.approver)
    throw new CommandUsageError({
      en: "The hosted desk needs both --clerk and --approver. They may name the same address.",
      ja: "--clerk と --approver の両方を指定してください。同じアドレスでも構いません。",
    });
  return parsePeople(
    addresses.map((email) => ({ email, roles: ROLES.filter((role) => addressesByRole[role]?.includes(email)) })),
  );
}

export const initProjectCommand: CommandSpec<{ local?: boolean; email?: string } & EmailAddressesByRole> = {
  usage: "init <dir>",
  summary: {
    en: "Start a project for a retailer: an area file, a file to double-click for the desk, and a CDK app.",
    ja: "自社用のフォルダーを作ります。",
  },
  options: [
    ...ROLES.map(defineRoleOption),
    EMAIL_OPTION,
    defineOption("--local", {
      en: "leave out the CDK, which a laptop does not need",
      ja: "AWSは使わず、このパソコンだけで運用する",
    }),
  ],
  examples: ["init my-gas --local", "init my-gas --clerk ryokin@example.jp --approver kessai@example.jp"],
  async run({ today, language }, [folder = ""], { local, email, ...addressesByRole }) {
    const people = buildPeople(addressesByRole);
    const files = await initialiseProjectFolder(folder, today, { language, isLocal: local, email, people });
    const text = joinLines(
      {
        en: `Started a project in ${folder}. It has its own copy of gencho, so it can be moved or committed as it is.`,
        ja: `${folder} フォルダーを作りました。gencho本体も入っているため、フォルダーごと移動できます。`,
      },
      !people && {
        en: "It publishes from next month. To start earlier, change publishFrom in tariffs/company.yaml.",
        ja: "掲載は、来月の検針分から始めます。早める場合は、tariffs/company.yaml の publishFrom を書き換えてください。",
      },
      ...(local ? LOCAL_PROJECT_STEPS : describeStepsToAws(folder, email, people !== undefined)),
    );
    return { json: { files }, text };
  },
};

const LOCAL_PROJECT_STEPS: LocalizedText[] = [
  {
    en: "To open the desk, double-click gencho-windows.cmd or gencho-mac.command there. Neither was tried on its own system.",
    ja: "その中の gencho-windows.cmd（Macでは gencho-mac.command）をダブルクリックすると、作業画面が開きます。どちらも、実機での動作は未確認です。",
  },
  {
    en: 'Or, in a terminal there: "npm install", put your figures in tariffs/areas/main.yaml, "npx gencho check", "npm start".',
    ja: "コマンドで開く場合は、そのフォルダーで「npm install」に続けて「npx gencho desk」を実行します。",
  },
];

/** Lists what is left to do before the project runs on AWS, as numbered lines under a heading. */
function describeStepsToAws(folder: string, email: string | undefined, hasPeople: boolean): LocalizedText[] {
  const enterFolder = `cd ${quoteShellArgument(folder)}`;
  const steps = keepTruthy<LocalizedText>(
    {
      en: `Install: ${enterFolder}, then npm install`,
      ja: `「${enterFolder}」に続けて、「npm install」を実行します。`,
    },
    !hasPeople && {
      en: 'Enter your areas: npm run desk (or edit tariffs/areas/main.yaml, and remove its line "sample: true")',
      ja: "「npm run desk」で作業画面を開き、会社の情報と区域を入力します。",
    },
    !email &&
      !hasPeople && {
        en: "Set email in app.mjs. Without it, alarms and tasks reach nobody.",
        ja: "app.mjs に email を設定します。設定しないと、異常や保留の連絡が誰にも届きません。",
      },
    {
      en: "Deploy with your AWS credentials: npx cdk bootstrap (once for each account and region), then npm run deploy",
      ja: "AWSにサインインして、「npx cdk bootstrap」（アカウントとリージョンごとに1回）に続けて、「npm run deploy」を実行します。",
    },
    hasPeople && {
      en: "Each person gets an invitation to the desk. Have them sign in, and follow the links in AWS's requests for confirmation.",
      ja: "それぞれの方に、作業画面への招待が届きます。サインインと、AWSから届く確認のメールのリンクを開くことを、お願いしてください。",
    },
    hasPeople && {
      en: "The clerk enters the company and its areas at the desk. That needs no deployment.",
      ja: "料金のご担当者が、作業画面で会社の情報と区域を入力します。デプロイし直す必要はありません。",
    },
    (email || !hasPeople) && {
      en: `Follow the link in the e-mail that AWS sends to ${email ?? "that address"}.`,
      ja: `AWSから${email ? ` ${email} ` : "そのアドレス"}に届く、確認のメールのリンクを開きます。`,
    },
  );
  return [
    { en: "To deploy it to AWS:", ja: "AWSで運用を始めるまでの手順は、次のとおりです。" },
    ...steps.map(({ en, ja }, index) => ({ en: `  ${index + 1}. ${en}`, ja: `  ${index + 1}. ${ja}` })),
    {
      en: 'Afterwards, "npx gencho status --stack Gencho" lists whatever is unfinished. The manual is node_modules/gencho/docs/deploying.md.',
      ja: "終わっていない作業は、「npx gencho status --stack Gencho」で確認できます。詳しい説明は、node_modules/gencho/docs/deploying.md にあります。",
    },
  ];
}
