import { cpSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { onStack } from "../../functions/operations/stores/stores.ts";
import { Stack } from "../simulation/offices/stack.ts";
import { inABrowser } from "../support/clerk.ts";
import { contentsOf } from "../support/folders.ts";
import { area, retailer, TIERS, version } from "../support/gencho.ts";

const atTheDeskOf = inABrowser();

async function deployedNorth() {
  const engineer = retailer({ north: area({ from: "2027-01" }) });
  engineer.put("company.yaml", "name: 見本ガス\n");
  const stack = await Stack.open(engineer.root, { env: {} });
  onTestFinished(() => stack.close());
  const deploy = async () => {
    stack.deploy();
    expect(await stack.invoke({ resume: 1 }, "2026-12-20")).toMatchObject({ code: 0 });
  };
  await deploy();
  const pc = Object.assign(retailer({}), { storage: onStack("Gencho", "ap-northeast-1") });
  return { engineer, deploy, pc, ...(await atTheDeskOf(pc)) };
}

test("a copy that has fallen behind the stack is not offered for deployment, takes no change, and can catch up", async () => {
  const { engineer, deploy, pc, press, sees, text } = await deployedNorth();
  await press("控え");
  expect(await text()).not.toMatch(/元に戻す|合わせる/);

  cpSync(engineer.tariffs, pc.tariffs, { recursive: true });
  const plans = [{ id: "general", name: "一般料金", tiers: [{ ...TIERS[0], baseUnitPrice: "210.00" }, TIERS[1]] }];
  engineer.setArea("north", {
    name: "北地区",
    versions: [version({ from: "2027-01" }), version({ from: "2027-02", plans })],
  });
  await deploy();
  await press("試算");
  await sees(/AWSで掲載される金額とは違うことがあります/);
  await press("今月の作業");
  await sees(/AWSで使われているものより古くなっています：北地区の料金表。このまま反映（デプロイ）すると/);
  expect(await text()).not.toContain("依頼してください");
  expect(await pc.run("areas end north --month 2027-06 --stack Gencho")).toMatchObject({
    code: 1,
    err: expect.stringContaining("put-back areas/north.yaml"),
  });

  await press("AWSの内容に合わせる");
  await press("AWSの内容に合わせる");
  expect(contentsOf(pc.tariffs)).toEqual(contentsOf(engineer.tariffs));
  expect(await text()).not.toMatch(/下書きがあります|古くなっています/);
});
