import { basename, dirname, resolve } from "node:path";
import { type VNode } from "preact";
import { isInside } from "../../input/paths.ts";
import { type Copies } from "../../operations/stores/copies.ts";
import { type Places } from "../desk.ts";
import { Form, Input } from "./forms.tsx";
import { List, Panel } from "./layout.tsx";

// Folders of this computer: where the data is, where its backups go too, and where an earlier project lies.

const HOW_TO_PASTE = "エクスプローラーでそのフォルダーを開き、上のアドレス欄の内容を貼り付けます。";

export function DataPlace({ data, tariffs, places }: { data: string; tariffs: string; places?: Places }): VNode {
  const isSynced = places?.synced.some((folder) => isInside(folder, data));
  const isShared = resolve(data).startsWith("\\\\");
  const rows = Object.entries({ "台帳・お知らせ・自動の控え": data, "料金表・会社情報": tariffs }).map(
    ([what, folder]) => [what, <code key="path">{resolve(folder)}</code>],
  );
  return (
    <Panel title="データの保存場所">
      <List caption="データの保存場所" columns={["内容", "フォルダー"]} rows={rows} />
      {(isSynced || isShared) && (
        <p class="box caution">
          台帳が、OneDriveか共有フォルダーの中にあります。同期や通信の途中で壊れるおそれがあります。Windows用のzip版を開いて、このフォルダーを引き継いでください。
        </p>
      )}
      <p class="note">中のファイルは、動かしたり消したりしないでください。</p>
    </Panel>
  );
}

export function SecondPlace({ copies, places }: { copies?: Copies; places?: Places }): VNode {
  const offered = places?.synced.filter((folder) => !copies || !isInside(folder, copies.folder)) ?? [];
  return (
    <Panel id="second-place" title="控えの2つ目の保存先">
      {copies ? (
        <p>
          作業のたびに、控えを <code>{copies.folder}</code> にコピーしています。
        </p>
      ) : (
        <p>
          OneDriveや共有フォルダーを選ぶと、作業のたびに、控えをそこにもコピーします。パソコンが壊れても、そこから戻せます。
        </p>
      )}
      {copies?.isCurrent === false && (
        <p class="box caution">
          いちばん新しい控えが、コピーできていません。その場所につながっているか確かめて、下で選び直してください。
        </p>
      )}
      {offered.map((folder) => (
        <Form
          key={folder}
          action="second-place"
          name={folder}
          hidden={{ place: folder }}
          button={`${basename(folder)}にコピーする`}
        />
      ))}
      <Form action="second-place" button="この場所にコピーする">
        <Input name="place" label="コピー先のフォルダー" hint={HOW_TO_PASTE} value={copies && dirname(copies.folder)} />
      </Form>
      {copies && <Form action="second-place" name="stop" hidden={{ stop: "yes" }} button="コピーをやめる" />}
    </Panel>
  );
}

export function FoundProjects({ projects }: { projects: readonly string[] }): VNode[] {
  return projects.map((project) => (
    <Form
      key={project}
      action="choose-project"
      name={project}
      hidden={{ place: project }}
      button="このフォルダーを引き継ぐ"
    >
      <p>
        以前のgenchoのフォルダーが見つかりました：<code>{project}</code>
      </p>
    </Form>
  ));
}

export function TakeOver(): VNode {
  return (
    <Panel id="take-over" title="以前のバージョンのフォルダーを引き継ぐ">
      <p>
        これまで使っていたフォルダーの、料金表、会社情報、掲載した料金をすべて写します。以前の黒い画面は、先に閉じてください。
      </p>
      <Form action="choose-project" button="フォルダーの内容を確認する">
        <Input name="place" label="以前のフォルダー" hint={HOW_TO_PASTE} />
      </Form>
    </Panel>
  );
}
