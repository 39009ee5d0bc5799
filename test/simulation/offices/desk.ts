import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { parse as parseHtml } from "node-html-parser";

const APPROVER_REQUEST_KINDS = ["approve", "send-back", "correct", "let-stand", "withdraw", "reinstate"];
const isForApprover = ({ kind }) => APPROVER_REQUEST_KINDS.includes(kind);
const TEXT_OPTIONS = ["month", "from", "reason", "expect", "rate"];

/**
 * Says how the change of a command line is made at the desk: by a `request`, or by uploading a file in a `form`.
 * Returns undefined for any other command.
 */
function findDeskEquivalent(args) {
  const options = Object.fromEntries(TEXT_OPTIONS.map((name) => [name, { type: "string" }]));
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const { month, from, rate, undo, mend, backdate } = values;
  if (values["dry-run"] || values.move || values.all || values.cause) return undefined;
  const [name, operand] = positionals[0] === "areas" ? [`areas ${positionals[1]}`, positionals[2]] : positionals;
  const [firstMonth, lastMonth = firstMonth] = month?.split("..") ?? [];
  const decision = { request: { kind: name, area: operand, months: { from: firstMonth, to: lastMonth } } };
  const purpose = Object.entries({ mend, backdate }).find(([, isGiven]) => isGiven)?.[0] ?? "";
  return {
    // The desk approves one month at a time.
    approve: firstMonth === lastMonth ? decision : undefined,
    correct: decision,
    "let-stand": decision,
    retract: { request: { kind: "retract", name: operand, month } },
    withdraw: { request: { kind: undo ? "reinstate" : "withdraw", area: operand } },
    tax: { request: { kind: "change-tax", rate, from } },
    "areas end": { request: { kind: "end-area", area: operand, month } },
    "areas remove": { request: { kind: "remove-area", area: operand } },
    import: { page: "/import", form: "choose-figures", path: operand },
    "areas import": { page: "/tariffs", form: "choose-sheet", path: operand, fields: { from, purpose } },
  }[name];
}

/** Gives the page that has a request's form. A decision about a held month is made on that month's page. */
function findRequestPage(request) {
  const [area, [month]] = Object.entries(request.only ?? {})[0] ?? [request.area, [request.months?.from]];
  if (request.only || request.kind === "approve") return `/months/${month}?area=${area}`;
  return `/plan?${new URLSearchParams({ request: JSON.stringify(request) })}`;
}

async function readPageError(response) {
  const page = parseHtml(await response.text());
  return page.querySelector("[role=alert]")?.text ?? (response.ok ? undefined : page.querySelector("main").text);
}

/** Works at a desk over HTTP, as a browser without JavaScript would. */
export class DeskUser {
  /** `signIn` takes a role and a day, and gives a visitor with `get`, `post` and `formOn`. */
  constructor(signIn, { hasRoles }) {
    this.signIn = signIn;
    this.hasRoles = hasRoles;
  }

  /**
   * Runs a command line, and makes its change at the desk if the desk can. The command's dry run says what the desk
   * has to do, and is the result.
   */
  async runAtDeskOrWithCommand(args, callOptions, runCommand) {
    const { today, avoidsDesk } = callOptions;
    const equivalent = avoidsDesk ? undefined : findDeskEquivalent(args);
    const preview = equivalent && (await runCommand([...args, "--dry-run"], callOptions));
    if (!preview?.json || preview.code !== 0) return runCommand(args, callOptions);
    const request = equivalent.request ?? (await this.uploadFile(equivalent, today));
    const form = await this.findRequestForm(request, today);
    // A plan that changes nothing has no form.
    if (!form) return runCommand(args, callOptions);
    assert.equal(form.body.get("fingerprint"), preview.json.fingerprint, "the desk's plan is not the command's");
    const error = await this.submitForm(request, form, today);
    return { code: error ? 1 : 0, json: preview.json, err: preview.err + (error ?? ""), deskChange: request.kind };
  }

  /** Uploads a file, and returns the request whose plan the desk then shows. */
  async uploadFile({ page, form, path, fields }, today) {
    const clerk = await this.signIn("clerk", today);
    const file = new File([readFileSync(path)], basename(path));
    const response = await (await clerk.formOn(page, form, { ...fields, file })).send();
    const request = new URL(response.url).searchParams.get("request");
    assert(request, `the desk refuses a file that the command takes: ${await readPageError(response)}`);
    return JSON.parse(request);
  }

  async findRequestForm(request, today) {
    const visitor = await this.signIn(isForApprover(request) ? "approver" : "clerk", today);
    const values = { confirm: true, reason: "誤りがあったため", by: "料金課" };
    return visitor.formOn(findRequestPage(request), request.kind, values).catch(() => undefined);
  }

  /** Submits a form with a double click. Returns the error that the desk shows, if it shows one. */
  async submitForm(request, form, today) {
    if (this.hasRoles) await this.assertRefusedFor(isForApprover(request) ? "clerk" : "approver", form.body, today);
    const [first, second] = await Promise.all([form.send(), form.send()]);
    const error = await readPageError(first);
    assert.equal(Boolean(await readPageError(second)), Boolean(error), "the two clicks of a double click disagree");
    return error;
  }

  async assertRefusedFor(role, body, today) {
    const visitor = await this.signIn(role, today);
    let response = await visitor.post("/do/apply", body);
    while (response.url.includes("/jobs/")) response = await visitor.get(response.url);
    assert.match((await readPageError(response)) ?? "", /この操作は/, `the ${role} may do another role's work`);
  }

  async applyRequest(request, today) {
    const form = await this.findRequestForm(request, today);
    const error = form ? await this.submitForm(request, form, today) : "it offers no form";
    assert(!error, `the desk refuses ${JSON.stringify(request)}: ${error}`);
  }

  async revertNewestTariffChange(today) {
    const history = parseHtml(await (await (await this.signIn("clerk", today)).get("/history")).text());
    const link = history.querySelector('a[href*="revert-tariffs"]') ?? assert.fail("the history offers no way back");
    await this.applyRequest(JSON.parse(new URLSearchParams(link.attributes.href.split("?")[1]).get("request")), today);
  }

  async assertHomePageOpens(today) {
    const response = await (await this.signIn("clerk", today)).get("/");
    assert(response.ok, `the desk's first page fails: ${await readPageError(response)}`);
  }
}
