import { basename } from "node:path";
import { type VNode } from "preact";
import { dayText, monthText } from "../../core/calendar.ts";
import { type Message, remedy, sentences, verbatim } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { unlessRefused } from "../../core/refusal.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { type Outline, outlineOf, readBackup } from "../../operations/backups/outline.ts";
import { type GoneFile, goneFiles } from "../../operations/backups/put-back.ts";
import { automaticBackups, FOLDER_IS_OLDER, HAS_NO_TARIFFS, planFolder } from "../../operations/backups/restore.ts";
import { lastBackupOf } from "../../operations/backups/saved.ts";
import { isUnrelatedTo } from "../../operations/backups/unrelated.ts";
import { hasOwnAreas } from "../../operations/project/start.ts";
import { subjectOf } from "../../operations/status/tariff-history.ts";
import { copiesOfBackups } from "../../operations/stores/copies.ts";
import { lookAt } from "../../operations/stores/stores.ts";
import { isAreaFile } from "../../tariff/folder.ts";
import { readFolder } from "../../tariff/folder-files.ts";
import { type Page, type Visit } from "../desk.ts";
import { lastBackupText } from "../figures.ts";
import { Checkbox, FileInput, Form, Select } from "../parts/forms.tsx";
import { LinkButton, List, Panel } from "../parts/layout.tsx";
import { DataPlace, SecondPlace, TakeOver } from "../parts/places.tsx";
import { Boxes } from "../parts/said.tsx";

// These pages are the way back from a ledger that cannot be opened, so they do without it.

const NOTHING_KEPT = sentences(verbatim("台帳には、料金表と会社情報が残っていません。"), remedy("enter-tariffs"));

export function BackupPanel({ age }: { age?: string }): VNode {
  return (
    <Panel title="控えを保存する">
      <p>
        掲載した料金、料金表、会社情報のすべてが、1つのファイルに入ります。毎月保存して、このパソコン以外の場所に保管してください。
      </p>
      {age && <p>{age}</p>}
      <Form action="backup" button="控えを保存する" />
    </Panel>
  );
}

export async function restorePage({ workspace, desk: { options } }: Visit): Promise<Page> {
  const { storage, today } = workspace;
  const held = await unlessRefused(
    lookAt(workspace, async ({ ledger }) => ({
      last: await lastBackupOf(storage, ledger),
      lacksTariffs:
        ![...(await ledger.tariffs.current()).keys()].some(isAreaFile) &&
        (await ledger.indexes()).size > 0 &&
        !(await hasOwnAreas(workspace.folders)),
    })),
  );
  const gone = (await unlessRefused(goneFiles(workspace))) ?? [];
  const automatic = (await automaticBackups(storage, held ? "loss" : "damage")).map(
    ({ path, day, number }) => [basename(path), `${dayText(day)}（${number}回目）`] as const,
  );
  const content = (
    <>
      <Vanished files={gone.filter(({ isMissed }) => isMissed)} words={storage.isDeployed ? FOLLOWING : PUTTING_BACK} />
      {held?.lacksTariffs && <Boxes kind="caution" items={[NOTHING_KEPT]} />}
      {held && storage.hasLedger() && <BackupPanel age={held.last && lastBackupText(held.last, today)} />}
      {storage.folder && <SecondPlace copies={await copiesOfBackups(storage.folder)} places={options.places} />}
      <Panel title="控えから戻す">
        <p>
          保存しておいた「台帳の控え」のうち、いちばん新しいものを選びます。2つ目の保存先から戻すときは、名前の日付がいちばん新しいもの（同じ日なら、番号が大きいもの）です。内容を確認してから戻します。
        </p>
        <Form action="choose-backup" button="控えの内容を確認する">
          <FileInput name="file" label="控えのファイル" accept=".jsonl" />
        </Form>
      </Panel>
      {automatic.length > 0 && (
        <Panel title="自動の控えから戻す">
          <p>
            台帳が壊れたときに使います。作業のたびに、このパソコンの中に作られています。ふだんは、最初に選ばれているものを使います。
          </p>
          <Form action="choose-automatic" button="自動の控えの内容を確認する">
            <Select name="automatic" label="自動の控え" choices={automatic} />
          </Form>
        </Panel>
      )}
      <Removed files={gone.filter(({ isMissed }) => !isMissed)} />
      {storage.folder && <TakeOver />}
      {storage.folder && <DataPlace data={storage.folder} tariffs={workspace.folders.own} places={options.places} />}
    </>
  );
  return { title: "控え", content };
}

const PUTTING_BACK = {
  title: "なくなったものを元に戻す",
  lead: "次のものを、最後に使われた内容で元に戻します",
  button: "元に戻す",
};

const FOLLOWING = {
  title: "AWSの内容に合わせる",
  lead: "このパソコンの次のものを、AWSで使われている内容にします",
  button: "AWSの内容に合わせる",
};

function Vanished({ files, words }: { files: readonly GoneFile[]; words: typeof PUTTING_BACK }): VNode | null {
  if (files.length === 0) return null;
  return (
    <Panel id="vanished" title={words.title} kind="doubt">
      <p>{`${words.lead}：${files.map((file) => subjectOf(file.name, file)).join("、")}`}</p>
      <Form action="put-back" primary signed button={words.button} />
    </Panel>
  );
}

function Removed({ files }: { files: readonly GoneFile[] }): VNode | null {
  if (files.length === 0) return null;
  return (
    <Panel title="削除されたものや、読み込めなくなったものを元に戻す">
      <Form action="put-back" name="one" signed button="選んだものを元に戻す">
        <Select
          name="name"
          label="元に戻すもの"
          choices={files.map((file) => [file.name, subjectOf(file.name, file)])}
        />
      </Form>
    </Panel>
  );
}

export async function restorePreviewPage({ workspace, desk, parameters }: Visit): Promise<Page> {
  const { folders, storage } = workspace;
  const { file, project } = desk.upload(parameters.upload);
  const backup = await readBackup(file);
  const theirs = await outlineOf(backup.outline, folders);
  const ours = await unlessRefused(lookAt(workspace, ({ ledger }) => outlineOf(ledger, folders)));
  const { files, differing, isVacant, isOutdated } = await planFolder(folders, backup);
  const isOccupied = !storage.isDeployed && (!ours || ours.lastDay !== undefined);
  const isUnrelated = await isUnrelatedTo(workspace, backup);
  const loss = ours && (isUnrelated ? describeUnrelated(ours) : describeLoss(ours, theirs));
  const day = project ? theirs.lastDay : (backup.savedOn ?? theirs.lastDay);
  const onThisPc = readFolder(folders).files;
  const subjects = differing.map((name) => {
    const bytes = files.get(name) ?? onThisPc.get(name);
    return subjectOf(name, bytes && { name, bytes });
  });
  const rows = theirs.areas
    .toSorted(byName)
    .map(({ name, newest, withdrawn }) => [
      name,
      newest ? monthText(newest) : NOTHING,
      withdrawn ? "掲載終了" : NOTHING,
    ]);
  const content = (
    <>
      <h2>{present(theirs.company, day ? `${dayText(day)}の控え` : "記録のない控え").join("　")}</h2>
      <p>{`「${file.name}」には、${rows.length}区域、${theirs.records}件のお知らせが入っています。まだ何も戻していません。`}</p>
      {project && <p>引き継ぐと、以前のフォルダーでは作業できなくなります。以前の黒い画面は、先に閉じてください。</p>}
      <List caption="控えに入っている区域" columns={["区域名", "掲載済みの最新の検針月", "備考"]} rows={rows} />
      <Boxes kind="caution" items={present(!theirs.hasTariffs && HAS_NO_TARIFFS, loss)} />
      <Form
        action="restore"
        hidden={{ upload: parameters.upload, occupied: isOccupied ? "yes" : "" }}
        primary
        button={project ? "この内容を引き継ぐ" : "この控えから戻す"}
      >
        {differing.length > 0 && !isVacant && (
          <Select
            name="tariffs"
            label="料金表と会社情報"
            hint={`控えと内容が異なるもの：${distinct(subjects).join("、")}。${isOutdated ? FOLDER_IS_OLDER.ja : ""}`}
            value={isOutdated || isUnrelated || project ? "backup" : "present"}
            choices={[
              ["present", "今のものを使う"],
              ["backup", "控えのものに戻す（今のものは、別の場所に残します）"],
            ]}
          />
        )}
        {isOccupied && (
          <Checkbox name="replace" label="今の台帳を、この控えで置き換えます（今の台帳は、別の場所に残します）" />
        )}
      </Form>
      <LinkButton href="/restore" label="やめる" />
    </>
  );
  return { title: project ? "引き継ぐ内容の確認" : "控えの内容の確認", content };
}

function describeUnrelated({ records }: Outline): Message {
  return verbatim(
    `今の台帳は、これとは別に作られたものです。置き換えると、今の${records}件のお知らせを取り下げて、サイトを作り直します。試しに作ったものであれば、そのまま進めてください。お客さまにお知らせした金額がある場合は、「やめる」を押して、システムのご担当者に相談してください。`,
  );
}

function describeLoss(ours: Outline, theirs: Outline): Message | undefined {
  const isNewer =
    ours.records > theirs.records ||
    ours.turns > theirs.turns ||
    (ours.records > 0 && (ours.lastDay ?? "") > (theirs.lastDay ?? ""));
  const words = `今の台帳（${ours.records}件のお知らせ）のほうが新しいようです。戻すと、この控えより後の取り込み・承認・訂正・掲載終了は、台帳からなくなります。`;
  return isNewer ? verbatim(words) : undefined;
}
