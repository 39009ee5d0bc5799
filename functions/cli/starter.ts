import type { Month } from "../pricing/calendar.ts";

/** The files of a retailer's own project, but for package.json. */
export function starterFiles(firstMonth: Month): Record<string, string> {
  return {
    "tariffs/areas/main.yaml": areaFile(firstMonth),
    "tariffs/national.yaml": NATIONAL,
    "app.mjs": APP,
    "cdk.json": '{ "app": "node app.mjs" }\n',
    ".gitignore": "node_modules/\ncdk.out/\n.gencho/\n",
  };
}

function areaFile(firstMonth: Month): string {
  return `# yaml-language-server: $schema=../../node_modules/gencho/tariffs/area.schema.json
#
# One supply area. The file's name is its id, and part of its web address, so choose it before you publish.
# Every figure below is invented: replace each with the one in your 約款, then run "npx gencho check".
# A month that has been run keeps its figures. After a trial, delete the folder .gencho to start afresh.
# node_modules/gencho/docs/tariffs.md lists every key, and guide.ja.md beside it is a guide in Japanese.

name: 見本地区 # as customers know the area
retailer: 見本ガス株式会社
sample: true # marks every notice 見本. Remove it once the figures are yours
#approval: required # holds each month until you approve it

versions: # when the 約款 is revised, add a version below, and leave this one as it is
  - from: ${firstMonth} # the first meter month (検針月)
    source: 一般ガス供給約款 23、別表第6 # printed on the notice
    tax: { rate: 0.10, prices: included } # excluded, if the table is before tax
    subsidy: none # national, for city gas that gets the government's support
    adjustment: # 単位料金の調整
      fuels: { lng: 0.95, lpg: 0.05 } # the weights in 平均原料価格: lng, lpg, propane, butane
      basePrice: 90000 # 基準平均原料価格, yen a tonne
      coefficient: 0.08 # yen before tax, for each 100 yen of 原料価格変動額
      # cap: 144000 # 上限
      # perVolume: 0.1 # if the adjustment is per 0.1 m³
    household: { plan: general, usage: 30 } # 標準家庭
    plans:
      - id: general
        name: 一般ガス供給約款
        tiers: # upTo is inclusive, and the last tier has none. Write no thousands separators
          - { id: A, upTo: 20, basicCharge: 800.00, baseUnitPrice: 200.00 }
          - { id: B, upTo: 80, basicCharge: 1400.00, baseUnitPrice: 170.00 }
          - { id: C, basicCharge: 2200.00, baseUnitPrice: 160.00 }
`;
}

const NATIONAL = `# These rows add to gencho's own table of subsidies, or replace it month by month.
# Add one when the government announces a subsidy, and one with yenPerM3: 0 for months that have none.
subsidies: []
# subsidies:
#   - { from: 2027-04, until: 2027-06, yenPerM3: 0, confirmed: true, source: where you read it }
`;

const APP = `// @ts-check
import { App, Stack } from "aws-cdk-lib";
import { Gencho } from "gencho/cdk";

const app = new App({ outdir: process.env.CDK_OUTDIR ?? "cdk.out" });
const stack = new Stack(app, "Gencho", { env: { region: "ap-northeast-1" } });

// node_modules/gencho/docs/deploying.md lists the other settings.
new Gencho(stack, "Gencho", {
  tariffs: "tariffs",
  // email: "ryokin@example.jp",
});

app.synth();
`;
