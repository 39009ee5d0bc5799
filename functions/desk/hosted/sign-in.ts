import { randomBytes, randomUUID } from "node:crypto";
import { Hono, type Next } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import { keepUntranslated } from "../../core/localization.ts";
import { calculateSha256 } from "../../input/file.ts";
import { tryParseJson } from "../../input/text.ts";
import { SIGN_IN_CALLBACK_PATH, SIGNED_OUT_PATH } from "../../runtime/desk-settings.ts";
import { type Person } from "../../runtime/people.ts";
import { sendBrowserAsset } from "../file-routes.ts";
import { readPostedForm } from "../form-submission.ts";
import { buildJobPageUrl, createFormJob, toSafeDeskRedirectPath } from "../jobs.ts";
import { type DeskPlatform, type DeskRequestVariables } from "../platform.ts";
import { type DeskContext } from "../responses.ts";
import { type DeskBucket } from "./bucket.ts";
import { type CognitoClient } from "./cognito-client.ts";
import { renderSignedOutHtml, renderSignInFailedHtml, renderUnregisteredUserHtml } from "./sign-in-pages.tsx";

// Recognises the people of the hosted desk. Cognito proves who a person is, and the stack's list says what they may do.

const SIGN_IN_LIFETIME_SECONDS = 8 * 3600;
const BROWSER_SECRET_LIFETIME_SECONDS = 24 * 3600;
const SIGN_IN_COOKIE = "gencho";
const BROWSER_SECRET_COOKIE = "gencho-browser";
/** "Strict" would keep the cookies from the return from Cognito, and from a link in an e-mail. */
const COOKIE_OPTIONS = { prefix: "host", httpOnly: true, sameSite: "Lax" } as const;

/** Anybody can post a form without a sign-in, so no more is kept than a person could have typed. */
const MAX_KEPT_FORM_CHARACTERS = 200_000;
const SIGN_IN_EXPIRED_MESSAGE = keepUntranslated(
  "サインインの期限が切れていたため、まだ何も変更していません。入力した内容は残っています。確かめて、もう一度ボタンを押してください。",
);

const storedSignInSchema = z.object({ userName: z.string(), expiresAt: z.number() });

/** What the desk needs again after a sign-in. It travels in the parameter `state`. */
const signInStateSchema = z.object({
  returnTo: z.string(),
  /** The id of the job that holds a form which was posted after the last sign-in had expired. */
  keptFormId: z.string().optional(),
});
type SignInState = z.infer<typeof signInStateSchema>;

export interface SignInOptions extends Pick<DeskPlatform, "jobs" | "logError"> {
  cognito: CognitoClient;
  bucket: DeskBucket;
  people: readonly Person[];
  now(): Date;
}

/** Creates the few routes that need no sign-in, followed by the middleware that requires one for every other route. */
export function createSignInRoutes(options: SignInOptions): Hono<DeskRequestVariables> {
  return new Hono<DeskRequestVariables>()
    .get("/desk.css", (context) => sendBrowserAsset(context, "desk.css"))
    .get(`/${SIGN_IN_CALLBACK_PATH}`, (context) => finishSignIn(options, context))
    .get(`/${SIGNED_OUT_PATH}`, (context) => context.html(renderSignedOutHtml()))
    .post("/sign-out", (context) => signOut(options, context))
    .use((context, next) => requireRegisteredDeskUser(options, context, next));
}

async function requireRegisteredDeskUser(
  options: SignInOptions,
  context: DeskContext,
  next: Next,
): Promise<Response | undefined> {
  const userName = await findSignedInUser(options, context);
  if (!userName) return beginSignIn(options, context);
  // The list is read for each request, so a person who is removed from it loses access at that deployment.
  if (!options.people.some(({ email }) => email === userName))
    return context.html(renderUnregisteredUserHtml(userName), 403);
  context.set("userName", userName);
  await next();
  return undefined;
}

/** The bucket keeps only a hash of the cookie, so that reading the bucket lets nobody in. */
function buildSignInSessionBucketKey(token: string): string {
  return `sign-ins/${calculateSha256(token)}.json`;
}

async function findSignedInUser({ bucket, now }: SignInOptions, context: DeskContext): Promise<string | undefined> {
  const token = getCookie(context, SIGN_IN_COOKIE, "host");
  if (!token) return undefined;
  const { value: signIn } = await bucket.readJson(buildSignInSessionBucketKey(token), storedSignInSchema);
  return signIn && now().getTime() < signIn.expiresAt ? signIn.userName : undefined;
}

async function beginSignIn(options: SignInOptions, context: DeskContext): Promise<Response> {
  const { pathname, search } = new URL(context.req.url);
  const signInState: SignInState =
    context.req.method === "POST" ? await keepPostedForm(options, context) : { returnTo: pathname + search };
  const browserSecret = getCookie(context, BROWSER_SECRET_COOKIE, "host") || createRandomToken();
  setCookie(context, BROWSER_SECRET_COOKIE, browserSecret, {
    ...COOKIE_OPTIONS,
    maxAge: BROWSER_SECRET_LIFETIME_SECONDS,
  });
  const state = Buffer.from(JSON.stringify({ ...signInState, attempt: randomUUID() })).toString("base64url");
  return context.redirect(await options.cognito.buildSignInUrl({ browserSecret, state }), 303);
}

/**
 * Keeps what was typed into a form, as a job that was refused. The form is then shown again after the sign-in, like any
 * other refused form. The job has no owner yet, so nobody can see it.
 */
async function keepPostedForm({ jobs }: SignInOptions, context: DeskContext): Promise<SignInState> {
  const form = await readPostedForm(context.req.raw).catch(() => undefined);
  const enteredValues = form?.enteredValues;
  if (!enteredValues || JSON.stringify(enteredValues).length > MAX_KEPT_FORM_CHARACTERS) return { returnTo: "/" };
  const job = createFormJob({
    id: randomUUID(),
    action: "",
    enteredValues,
    error: { reason: SIGN_IN_EXPIRED_MESSAGE },
  });
  await jobs.save(job);
  return { returnTo: "/", keptFormId: job.id };
}

async function finishSignIn(options: SignInOptions, context: DeskContext): Promise<Response> {
  const { cognito, bucket, jobs, now, logError } = options;
  const state = context.req.query("state") ?? "";
  const { data: signInState } = signInStateSchema.safeParse(tryParseJson(Buffer.from(state, "base64url").toString()));
  const returnTo = toSafeDeskRedirectPath(signInState?.returnTo);
  const browserSecret = getCookie(context, BROWSER_SECRET_COOKIE, "host");
  const userName =
    browserSecret &&
    (await cognito.finishSignIn({ browserSecret, state }, new URL(context.req.url).search).catch(logError));
  // The Back button repeats a code that has been used. That needs no message while the sign-in still holds.
  if (!userName && (await findSignedInUser(options, context))) return context.redirect(returnTo, 303);
  if (!userName) return context.html(renderSignInFailedHtml(returnTo), 400);

  const token = createRandomToken();
  await bucket.writeJson(buildSignInSessionBucketKey(token), {
    userName,
    expiresAt: now().getTime() + SIGN_IN_LIFETIME_SECONDS * 1000,
  });
  setCookie(context, SIGN_IN_COOKIE, token, { ...COOKIE_OPTIONS, maxAge: SIGN_IN_LIFETIME_SECONDS });
  const keptForm = signInState?.keptFormId ? await jobs.find(signInState.keptFormId) : undefined;
  if (!keptForm || keptForm.owner) return context.redirect(returnTo, 303);
  await jobs.save({ ...keptForm, owner: userName });
  return context.redirect(buildJobPageUrl(keptForm), 303);
}

async function signOut(options: SignInOptions, context: DeskContext): Promise<Response> {
  const isSignedIn = (await findSignedInUser(options, context)) !== undefined;
  const token = deleteCookie(context, SIGN_IN_COOKIE, COOKIE_OPTIONS);
  // The function may delete nothing, so the sign-in is emptied.
  if (isSignedIn && token) await options.bucket.writeJson(buildSignInSessionBucketKey(token), {});
  return context.redirect(options.cognito.buildSignOutUrl(), 303);
}

function createRandomToken(): string {
  return randomBytes(32).toString("base64url");
}
