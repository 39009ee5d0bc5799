import { Duration, Fn, RemovalPolicy, Stack } from "aws-cdk-lib";
import * as cognito from "aws-cdk-lib/aws-cognito";
import { Construct } from "constructs";
import { type Language, type LocalizedText } from "../functions/core/localization.ts";
import { SIGN_IN_CALLBACK_PATH, SIGNED_OUT_PATH } from "../functions/runtime/desk-settings.ts";
import { type DeskPagesEnvironment } from "../functions/runtime/lambda-environment.ts";
import { type Person } from "../functions/runtime/people.ts";
import { exemptFromNagRule } from "./nag-exemptions.ts";

interface DeskSignInProps {
  people: readonly Person[];
  deskUrl: string;
  /** The language of the invitation. */
  language: Language;
}

const DESK_INVITATION_VALID_DAYS = 30;

/** The Cognito user pool of the desk's people. They are invited, never sign themselves up, and use a second factor. */
export class DeskSignIn extends Construct {
  readonly userPool: cognito.UserPool;
  readonly environment: Omit<DeskPagesEnvironment, "WORKER_FUNCTION">;

  constructor(scope: Construct, id: string, { people, deskUrl, language }: DeskSignInProps) {
    super(scope, id);
    const invitation = describeInvitation(deskUrl);
    const userPool = new cognito.UserPool(this, "Pool", {
      featurePlan: cognito.FeaturePlan.ESSENTIALS,
      selfSignUpEnabled: false,
      // The user name is the person's address. If the address were a sign-in attribute, Cognito would invent the name.
      signInAliases: { username: true },
      signInCaseSensitive: false,
      mfa: cognito.Mfa.REQUIRED,
      mfaSecondFactor: { otp: true, sms: false },
      accountRecovery: cognito.AccountRecovery.EMAIL_ONLY,
      passwordPolicy: {
        minLength: 12,
        requireLowercase: true,
        requireUppercase: true,
        requireDigits: true,
        requireSymbols: true,
        tempPasswordValidity: Duration.days(DESK_INVITATION_VALID_DAYS),
      },
      userInvitation: { emailSubject: invitation.subject[language], emailBody: invitation.body[language] },
      // The pool holds nothing that a new invitation cannot replace.
      removalPolicy: RemovalPolicy.DESTROY,
    });
    exemptFromNagRule(userPool, "COG8", "A few invited people each use a second factor, so the Plus plan adds little.");

    const domain = userPool.addDomain("Domain", {
      // The prefix has to be unique in the region, so it ends with the UUID in the stack's id.
      cognitoDomain: { domainPrefix: `gencho-${Fn.select(2, Fn.split("/", Stack.of(this).stackId))}` },
      managedLoginVersion: cognito.ManagedLoginVersion.NEWER_MANAGED_LOGIN,
    });
    // CDK's own client would let a person change her address, and sign in without the pages.
    const client = new cognito.CfnUserPoolClient(this, "Client", {
      userPoolId: userPool.userPoolId,
      generateSecret: false,
      supportedIdentityProviders: ["COGNITO"],
      allowedOAuthFlowsUserPoolClient: true,
      allowedOAuthFlows: ["code"],
      allowedOAuthScopes: ["openid"],
      callbackUrLs: [deskUrl + SIGN_IN_CALLBACK_PATH],
      logoutUrLs: [deskUrl + SIGNED_OUT_PATH],
      // An empty list would mean Cognito's defaults, so each of these two names one harmless value.
      explicitAuthFlows: ["ALLOW_REFRESH_TOKEN_AUTH"],
      writeAttributes: ["locale"],
      preventUserExistenceErrors: "ENABLED",
      // The longest allowed, because a first sign-in includes installing an authenticator app.
      authSessionValidity: 15,
    });
    // Managed login shows no page without a style.
    new cognito.CfnManagedLoginBranding(this, "Style", {
      userPoolId: userPool.userPoolId,
      clientId: client.ref,
      useCognitoProvidedValues: true,
    });
    // Changing any property of a user replaces that user, so the roles are not among them.
    for (const { email } of people)
      new cognito.CfnUserPoolUser(this, `User ${email}`, {
        userPoolId: userPool.userPoolId,
        username: email,
        desiredDeliveryMediums: ["EMAIL"],
        userAttributes: [
          { name: "email", value: email },
          { name: "email_verified", value: "true" },
        ],
      });

    this.userPool = userPool;
    this.environment = {
      SIGN_IN_CLIENT_ID: client.ref,
      SIGN_IN_ISSUER: userPool.userPoolProviderUrl,
      SIGN_IN_ORIGIN: domain.baseUrl(),
    };
  }
}

/** Words the invitation, which Cognito sends as HTML. It fills in {username}, and the temporary password at {####}. */
function describeInvitation(deskUrl: string): { subject: LocalizedText; body: LocalizedText } {
  const link = `<a href="${deskUrl}">${deskUrl}</a>`;
  return {
    subject: { en: "gencho: your invitation to the desk", ja: "【gencho】作業画面へのご招待" },
    body: {
      en: [
        `You are invited to gencho's desk, where gas prices are checked and approved. Sign in within ${DESK_INVITATION_VALID_DAYS} days.`,
        link,
        "User name: {username}<br>Temporary password: {####}",
        "You will choose a password, and set up an authenticator app on your phone.",
        'Also follow the link in each e-mail "AWS Notification - Subscription Confirmation", or gencho cannot e-mail you.',
      ].join("<br><br>"),
      ja: [
        `ガス料金の確認や承認を行う、genchoの作業画面にご招待します。${DESK_INVITATION_VALID_DAYS}日以内に、次のアドレスからサインインしてください。`,
        link,
        "ユーザー名：{username}<br>仮のパスワード：{####}",
        "初回は、新しいパスワードを決めて、スマートフォンの認証アプリを登録します。",
        "別に届く英文のメール「AWS Notification - Subscription Confirmation」も開き、「Confirm subscription」を押してください。押すまでは、genchoからの連絡が届きません。",
      ].join("<br><br>"),
    },
  };
}
