import { randomBytes } from "node:crypto";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { calculateSha256 } from "../../functions/input/file.ts";
import { DynamoLedgerTable } from "../../functions/ledger/dynamo-table.ts";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import { startLocalStack } from "../local-stack/local-stack.ts";
import { buildAwsClientConfig } from "../support/aws.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { buildTestArea, createNamedCompany } from "../support/gencho.ts";
import { APPROVER, CLERK, ENGINEER, readPageText, signInToDesk } from "../support/hosted-desk.ts";

const company = createNamedCompany({
  north: buildTestArea({ from: "2027-01" }, { approval: "required" }),
  south: buildTestArea({ from: "2027-01" }),
});
const stack = await startLocalStack({ tariffs: company.tariffs, today: "2026-12-20" });
afterAll(stack.close);
await stack.runSchedule();
const [clerk, approver] = [await signInToDesk(stack, CLERK), await signInToDesk(stack, APPROVER)];

afterEach(() => {
  stack.intercept = undefined;
  vi.unstubAllEnvs();
  expect(stack.deniedCalls).toEqual([]);
});

/** Holds the worker's next write to the ledger for ever, and resolves when it is reached. */
function stallNextLedgerWrite() {
  return new Promise((reached) => {
    stack.intercept = ({ action }) => {
      if (action !== "dynamodb:PutItem") return undefined;
      stack.intercept = undefined;
      reached();
      return new Promise(() => undefined);
    };
  });
}

async function fillImportForm(month, price) {
  const plan = await (await clerk.formOn("/import", "type-averages", { month, "value:lng": price })).send();
  return clerk.formOn(getPageAddress(plan), "import", { confirm: true });
}

test("a worker that dies is reported, and blocks neither the pages nor the next change", async () => {
  const importForm = await fillImportForm("2027-02", "122000");
  const approval = await approver.formOn("/", "approve");
  const stalled = stallNextLedgerWrite();
  const progress = await approval.post();
  await stalled;
  expect([progress.headers.get("Refresh"), await readPageText(progress)]).toEqual([
    "1",
    expect.stringContaining("お待ちください"),
  ]);
  expect((await approver.get("/history")).url).toBe(`${stack.deskUrl}history`);
  const waiting = await importForm.post();
  await vi.waitFor(
    async () => expect(await readPageText(clerk.get(waiting.url))).toContain("ほかの作業が終わるのを待っています"),
    30_000,
  );

  stack.lambdas.stop("worker");
  stack.advanceClock(61_000);
  expect(await readPageText(approver.get(progress.url))).toMatch(/作業が途中で止まりました.*承認して掲載する/s);
  expect(await readPageText((await approver.formOn("/", "approve")).send())).toContain("1件を承認しました");
});

test("a form that is sent twice, and an event that Lambda delivers twice, do the work once", async () => {
  const { send } = await fillImportForm("2027-02", "122100");
  stack.intercept = ({ service, input }) =>
    void (service === "lambda" && stack.lambdas.invokeAsynchronously("worker", input));
  for (const response of await Promise.all([send(), send()])) expect(await response.text()).toContain("box done");
  await stack.lambdas.waitUntilIdle();
  const changes = Object.entries(await stack.aws.items(stack.deployment.table)).filter(([key]) =>
    key.startsWith("CHANGES"),
  );
  expect(changes.filter(([, body]) => JSON.parse(body).kind === "import")).toHaveLength(1);
});

test("an upload reaches the worker unchanged, and one over the limit is refused in Japanese", async () => {
  const { default: iconv } = await import("iconv-lite");
  const upload = async (bytes) =>
    (await clerk.formOn("/import", "choose-figures", { file: new File([bytes], "平均.csv") })).send();
  expect(await readPageText(upload(iconv.encode("検針月,LNG\n2027-02,122340", "cp932")))).toMatch(
    /「平均.csv」.*122,340/s,
  );
  const response = await upload(Buffer.alloc(4.2 * 1024 * 1024));
  expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("上限の4MB")]);
});

test("every download is what a laptop's desk gives, including one that is larger than Lambda's limit", async () => {
  for (const [name, value] of Object.entries(stack.env)) vi.stubEnv(name, value);
  const laptop = await openDeskOverHttp(company, {}, createStackStorageBackend("Gencho", stack.env.AWS_REGION));
  const engineer = await signInToDesk(stack, ENGINEER);
  const describeDownload = async (response) => [
    response.status,
    response.headers.get("Content-Type"),
    response.headers.get("Content-Disposition"),
    calculateSha256(new Uint8Array(await response.arrayBuffer())),
  ];
  const paths = [
    "areas.xlsx",
    "areas.xlsx?all=yes&month=2027-01",
    "notices.pdf?month=2027-01",
    "notices.pdf?month=2027-01&only=adjustment",
    "notices.pdf?month=2027-02&draft=yes&only=sheet",
    "ledger.jsonl",
  ];
  for (const path of paths) {
    const hosted = await describeDownload(await engineer.get(`/files/${path}`));
    expect([path, hosted[0], hosted]).toEqual([path, 200, await describeDownload(await laptop.get(`/files/${path}`))]);
  }

  const table = new DynamoLedgerTable(new DynamoDBClient(buildAwsClientConfig(stack.aws.url)), stack.deployment.table);
  await new Ledger(table).files.saveFiles([randomBytes(9 * 1024 * 1024)]);
  const expected = await describeDownload(await laptop.get("/files/ledger.jsonl"));
  const resultPage = await (await engineer.formOn("/restore", "backup")).send();
  for (const address of ["/files/ledger.jsonl", resultPage.headers.get("Refresh").split("url=")[1]]) {
    const response = await engineer.get(address);
    expect(response.url).toMatch(/X-Amz-Expires=300/);
    expect(await describeDownload(response)).toEqual(expected);
  }
});
