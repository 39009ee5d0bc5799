import { type DEDUCTION_SHEET_FIELDS, type FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import {
  type AREA_WIDE_SHEET_FIELDS,
  type PRICE_PLAN_SHEET_FIELDS,
  type PRICE_TABLE_COLUMN_FIELDS,
  type TIER_COLUMN_FIELDS,
} from "../fields/main-sheet-fields.ts";

// The Japanese help text for each column of the exported workbook.

/** The area's columns that the export writes. The columns for a single fuel's weight are only ever imported. */
export type ExportedAreaColumnKey = Exclude<keyof typeof AREA_WIDE_SHEET_FIELDS, "lng" | "lpg" | "propane" | "butane">;
export type ExportedColumnKey =
  ExportedAreaColumnKey | keyof typeof PRICE_PLAN_SHEET_FIELDS | keyof typeof PRICE_TABLE_COLUMN_FIELDS;

export const AREA_SHEET_COLUMN_HELP: Record<ExportedColumnKey | keyof typeof TIER_COLUMN_FIELDS, string> = {
  code: "英数字の番号です。お知らせのアドレスの一部になるため、後から変えません。同じ区域の行には、同じコードを入力します。",
  name: "お客さまにご案内している区域名です。",
  planId: "請求システムなどが使う、契約種別の略号です。新しい契約種別では空欄にします。",
  planName: "一般料金、暖房料金などの名前です。契約種別ごとに行を分けます。1つだけなら空欄にできます。",
  period:
    "季節別の料金では、期間ごとに行を分け、「冬期（12月～3月）」のように検針月を入力します。残りの月は「その他期」です。季節別でなければ空欄です。",
  method:
    "区分別：使用量全体に、1つの料金表の単価を掛けます（通常）。段階別：使用量を段階に分け、それぞれの単価を掛けます。契約種別をなくすときは「廃止」です。",
  fuels:
    "平均原料価格のもとです。例：プロパン、LNG×0.95＋LPG×0.05、(CP(-2)＋CP(-1))÷2×為替(-2)＋9000。(-1)は検針月の1か月前です。原料費調整がなければ「なし」です。",
  amount:
    "平均原料価格を使わず、調整額そのものを式で決める場合に、「原料」の代わりに入力します。毎月自社で決める場合は「決定額(0)」です。税込か税抜かは、料金表と同じです。",
  prices: "約款の料金表が、税込か税抜かです。割引や設備料金も、同じ扱いになります。",
  taxRate: "空欄なら、適用を始める月の税率です。",
  subsidy: "国のガス料金支援の対象かどうかです。",
  basePrice: "1トンあたりの円です。",
  coefficient: "「0.215円×原料価格変動額／100円」の0.215です（税抜）。",
  cap: "平均原料価格の上限（1トンあたりの円）です。なければ空欄か「なし」です。",
  capPassThrough: "上限を超えた分も一部は料金に反映する場合の割合です。例：50%",
  perPriceChange: "係数が、変動額の何円あたりかです。空欄なら100です。LPガスでは482などもあります。",
  perVolume: "係数が0.1m³あたりなら0.1です。空欄なら1です。",
  every: "調整額を見直す間隔です。適用を始める検針月から数えます。空欄なら毎月です。",
  deadBand: "見直し額（税抜）がこの額に満たないときは、据え置きます。",
  movingBase: "見直し額を前回までの調整額に積み上げ、そのときの平均原料価格を次回の基準とする場合は「あり」です。",
  averagePriceRounding: "空欄なら、10円未満四捨五入です。",
  priceChangeRounding: "空欄なら、100円未満切り捨てです。",
  adjustmentBeforeTaxRounding: "消費税を掛ける前の調整額の端数処理です。空欄なら、なしです。",
  adjustmentRounding: "税込の調整額の端数処理です。空欄なら、0.01円未満切り捨て（マイナスのときは切り上げ）です。",
  unitPriceBeforeTaxRounding: "料金表が税抜の場合に使います。空欄なら、なしです。",
  unitPriceRounding: "税込の調整単位料金の端数処理です。空欄なら、0.01円未満切り捨てです。",
  usage: "お知らせで例に挙げる、1か月の使用量（m³）です。",
  householdPlan: "標準家庭の料金を計算する契約種別です。空欄なら、最初の契約種別です。",
  newCustomersFrom: "改定のとき、この日以降に使い始めたお客さまには、すぐに新しい料金を適用する場合に入力します。",
  until: "供給を終える区域の、最後の検針月です。終了を取り消すときは「なし」です。",
  source: "お知らせに載せる、約款などの名前です。",
  equipmentCharge: "基本料金とは別にいただく、1か月あたりの円です。",
  discounts:
    "例：セット割 3%（上限2500円）、口座振替割引 55円。率の割引は、1円未満を切り捨てます。なくすときは「なし」です。",
  latePayment: "早収期間を過ぎたときの割増率です。例：3%",
  earlyPaymentDays: "早収料金でお支払いいただける日数です。空欄なら20日です。",
  basicChargeRounding: "空欄なら、なしです。",
  volumeChargeRounding: "空欄なら、なしです。",
  chargeRounding: "基本料金と従量料金の合計の端数処理です。空欄なら、1円未満切り捨てです。",
  taxRounding: "空欄なら、1円未満切り捨てです。",
  totalRounding:
    "消費税を加えた後の端数処理です。最後に1回だけ切り捨てる場合は、ここに入力し、ガス料金と消費税の端数処理を「なし」にします。",
  maxHourly: "契約最大使用量1m³あたりの、1か月の円です。定額の基本料金は「A基本料金」に入力します。",
  daytime: "時間帯別契約の、契約昼間使用量1m³あたりの円です。",
  nighttime: "時間帯別契約の、契約夜間使用量1m³あたりの円です。",
  tierNames: "料金表の名前がA、B、Cでない場合に、「小口 大口」のように空白で区切って入力します。",
  upTo: "「○m³まで」の数です。0.1m³単位で検針する場合は、8.0 のように小数で書きます。最後の料金表は空欄にします。",
  basicCharge: "1か月あたりの円です。段階別では、Aだけに入力します。",
  baseUnitPrice:
    "原料費調整をする前の、1m³あたりの円です。料金表が足りなければ、「E上限」「E基本料金」などの列を足します。",
};

export const DEDUCTION_SHEET_COLUMN_HELP: Record<keyof typeof DEDUCTION_SHEET_FIELDS, string> = {
  label:
    "お知らせに載せる、値引きの名前です。この表に行がある区域は、ここにある値引きだけになります。すべてなくすときは、金額を「なし」にします。",
  months: "「2027年1月」や「2027年1月～2027年3月」のように入力します。使用分の月ではありません。",
  deductions: "単位料金から差し引く額（税込）です。国の支援は、ここには書きません。",
  reliefs: "自治体の支援など、1か月のガス料金から差し引く額です。税込か税抜かは、料金表と同じです。",
};

export const FORMULA_VARIABLE_COLUMN_HELP: Record<keyof typeof FORMULA_VARIABLE_SHEET_FIELDS, string> = {
  symbol: "「原料」の式の中で使う名前です。名前と単位をお知らせに載せたいときや、式を段階に分けたいときに使います。",
  label: "お知らせに載せる名前です。空欄なら、式での名前です。",
  unit: "ドル/トン、円/ドル などです。",
  value: "途中の計算であれば、その式です。毎月入力する値であれば、空欄にします。",
  rounding: "途中の計算の端数処理です。空欄なら、なしです。",
};
