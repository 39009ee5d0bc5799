import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { parse as parseCsv } from "csv-parse/sync";
import { parse as parseHtml } from "node-html-parser";
import readXlsxFile from "read-excel-file/node";
import { extractText, getDocumentProxy } from "unpdf";
import { yen } from "../support/formats.ts";
import { revisionKey } from "./model/model.ts";
import { shownIn } from "./model/prices.ts";
import { iso, monthAt } from "./model/world.ts";

const REVISION = /^([^/]+)\/(\d{4}-\d\d)\/r(\d+)\/notice\.json$/;
const NOTICE = /^([^/]+)\/(\d{4}-\d\d)\/notice\.json$/;

/** Watches the site, and holds all that appears on it against the model. */
export class SiteChecks {
  files = new Map();
  /** By revision, what it has to show for as long as it is on the site. */
  published = new Map();
  /** Each month's files when their formats were last compared. */
  compared = new Map();

  constructor(model) {
    this.model = model;
  }

  /** The clerk has deleted or damaged these herself. */
  forget(isGone) {
    for (const path of this.files.keys()) if (isGone(path)) this.files.delete(path);
    for (const key of this.published.keys()) if (isGone(`${key}/notice.json`)) this.published.delete(key);
  }

  noticeOf(id, month) {
    const bytes = this.files.get(`${id}/${iso(month)}/notice.json`);
    const notice = bytes?.length > 0 ? JSON.parse(bytes) : undefined;
    return notice?.plans && notice;
  }

  /** After every command, whatever became of it. */
  observe(files) {
    const before = this.files;
    this.files = files;
    for (const [path, bytes] of before)
      if (/\/r\d+\//.test(path) && bytes.length > 0) assert(files.get(path)?.equals(bytes), `${path} has changed`);
    const changed = [...files.keys()].filter(
      (path) => files.get(path) !== before.get(path) && files.get(path).length > 0,
    );
    const revisions = changed.flatMap((path) => this.revisionAt(path) ?? []);
    this.admit(revisions.sort((a, b) => a.revision - b.revision));
    for (const path of changed.filter((each) => NOTICE.test(each))) this.checkNotice(path, before.get(path));
  }

  revisionAt(path) {
    const [, id, month, revision] = REVISION.exec(path) ?? [];
    if (!id) return undefined;
    const shown = shownIn(JSON.parse(this.files.get(path)));
    return { id, month: monthAt(month), revision: Number(revision), key: path.replace("/notice.json", ""), shown };
  }

  /** Each revision is one that the ledger had, or that a command which was cut short recorded, or is new. */
  admit(revisions) {
    const { model } = this;
    const isAllowed = ({ key, revision }, { doubts }) =>
      model.ledger.decided.has(key) || (revision === 1 && doubts.length === 0);
    const fresh = revisions.filter((each) => {
      const { id, month, revision, key, shown } = each;
      const perhaps = model.ledger.perhaps[key]?.findLast(
        (priced) => isDeepStrictEqual(priced.shown, shown) && isAllowed(each, priced),
      );
      const known = model.revisionsOf(id, month)[revision - 1] ?? perhaps;
      if (known) this.accept(each, known);
      return !known;
    });
    // The months of one run do not carry on from each other.
    for (const each of fresh.map((one) => ({ ...one, priced: model.next(one.id, one.month) }))) {
      assert(each.priced, `${each.key} went out, but a figure or its tariff is missing`);
      assert(!model.withdrawn.has(each.id), `${each.key} went out, although the area is withdrawn`);
      this.accept(each, each.priced);
      assert(
        isAllowed(each, each.priced),
        `${each.key} went out unseen: ${each.priced.doubts.join("; ") || "no one corrected it"}`,
      );
    }
  }

  accept({ id, month, revision, key, shown }, priced) {
    assert.deepEqual(
      shown,
      priced.shown,
      `${key} shows ${JSON.stringify(shown)}, and the model has ${JSON.stringify(priced.shown)}`,
    );
    this.model.record(id, month, revision, priced);
    this.published.set(key, priced);
  }

  checkNotice(path, earlier) {
    const [, id, month] = NOTICE.exec(path);
    const notice = this.noticeOf(id, monthAt(month));
    if (!notice)
      return assert(this.model.withdrawn.has(id), `${path} was taken down, although the area is not withdrawn`);
    assert(!this.model.withdrawn.has(id), `${path} is on the site again, although the area is withdrawn`);
    const key = revisionKey(id, monthAt(month), notice.revision);
    assert.deepEqual(shownIn(notice), this.published.get(key)?.shown, `${path} is not as ${key}`);
    const { revision = 0 } = earlier?.length > 0 ? JSON.parse(earlier) : {};
    assert(notice.revision >= revision, `${path} went back from revision ${revision}`);
  }

  /** After a command that has drawn the whole site. Reading a PDF is slow, so only the `deep` newest are. */
  async compareFormats(deep) {
    const months = [...this.files.keys()].flatMap((path) => (NOTICE.test(path) ? [NOTICE.exec(path)] : []));
    const unseen = months.filter(([, id, month]) => {
      const files = ["notice.json", "notice.csv"].map((name) => this.files.get(`${id}/${month}/${name}`));
      const all = [...files, this.files.get(`_all/${month}/prices.csv`)];
      const isSame = this.compared.get(id + month)?.every((bytes, at) => bytes === all[at]);
      this.compared.set(id + month, all);
      return !isSame;
    });
    const newestFirst = unseen.sort((a, b) => b[2].localeCompare(a[2]));
    for (const [at, [, id, month]] of newestFirst.entries()) await this.compareMonth(id, month, at < deep);
    for (const id of new Set(months.map(([, each]) => each))) this.compareNewest(id, months);
  }

  compareNewest(id, months) {
    const newest = months
      .filter(([, each]) => each === id)
      .map(([, , month]) => month)
      .sort()
      .at(-1);
    const shown = this.model.withdrawn.has(id) ? undefined : newest;
    for (const name of ["latest.json", "widget.json"])
      assert.equal(JSON.parse(this.files.get(`${id}/${name}`)).month, shown, `${id}/${name} is not of ${shown}`);
  }

  async compareMonth(id, month, isDeep) {
    const notice = this.noticeOf(id, monthAt(month));
    const file = (name) => this.files.get(`${id}/${month}/${name}`) ?? assert.fail(`${id}/${month}/${name} is missing`);
    const rowsOf = (bytes) => parseCsv(bytes ?? "", { bom: true, columns: true });
    const listed = rowsOf(this.files.get(`_all/${month}/prices.csv`)).filter((row) => row.区域ID === id);
    if (this.model.withdrawn.has(id)) return assert(!notice && listed.length === 0, `${id} ${month} is still shown`);
    assert(notice, `${id}/${month} has no notice`);

    const { unitPrices, netAdjustment, household } = shownIn(notice);
    const column = (rows, title) =>
      rows
        .map((row) => row[title])
        .filter(Boolean)
        .map(Number);
    const prices = unitPrices.map(Number);
    assert.deepEqual(
      column(rowsOf(file("notice.csv")), "調整単位料金(税込・円/m3)"),
      prices,
      `${id}/${month}/notice.csv differs`,
    );
    assert.deepEqual(column(listed, "調整単位料金（税込）"), prices, `_all/${month} differs for ${id}`);
    assert(listed.length > 0, `_all/${month} lacks ${id}`);
    const rates = notice.plans.flatMap(({ tiers, blocks = tiers }) => blocks.map(({ unitPrice }) => unitPrice));
    const alone = notice.adjustment === null ? [] : [notice.adjustment];
    const figures = household ? [...rates, household] : alone;
    const texts = { "widget.json": String(file("widget.json")) };
    if (isDeep) {
      texts["index.html"] = parseHtml(String(file("index.html"))).querySelector("main").text;
      const pdf = await getDocumentProxy(new Uint8Array(file("notice.pdf")), { verbosity: 0 });
      texts["notice.pdf"] = (await extractText(pdf)).text.join("").replace(/\s/g, "");
      const cells = (await readXlsxFile(file("notice.xlsx"))).flatMap(({ data }) => data.flat());
      for (const figure of figures)
        assert(cells.includes(Number(figure)), `${id}/${month}/notice.xlsx lacks ${figure}`);
    }
    const inTheirOrder = new RegExp(rates.map(yen).join(".*"), "s");
    for (const [name, text] of Object.entries(texts)) {
      for (const figure of figures) assert(text.includes(yen(figure)), `${id}/${month}/${name} lacks ${figure}`);
      assert.match(text, inTheirOrder, `${id}/${month}/${name} has its prices in another order`);
    }
    assert.equal(
      Number(rowsOf(file("notice.csv"))[0]["加減額(円/m3)"]),
      Number(netAdjustment),
      `${id}/${month}/notice.csv differs`,
    );
  }
}
