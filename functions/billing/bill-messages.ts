import { formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";

// The messages that say why a bill cannot be calculated.

export const BILL_REFUSAL_MESSAGES = {
  invalidUsage: (usage: Amount): LocalizedText => ({
    en: `The usage is ${usage}. Give a number of m³, 0 or more.`,
    ja: `使用量が「${usage}」になっています。0以上の数（m³）を指定してください。`,
  }),
  invalidDays: (days: number): LocalizedText => ({
    en: `days is ${days}. Give a whole number above 0.`,
    ja: `日数が「${days}」になっています。1以上の整数を指定してください。`,
  }),
  invalidSuspendedDays: (days: number): LocalizedText => ({
    en: `suspendedDays is ${days}. Give a whole number, 0 or more.`,
    ja: `供給中止の日数が「${days}」になっています。0以上の整数を指定してください。`,
  }),
  proratedTwice: {
    en: "A period is prorated by its days or by its suspended days. Give one of the two.",
    ja: "日割計算には、日数と供給中止の日数のどちらか一方だけを指定してください。",
  },
  usageWithoutSupply: (usage: Amount): LocalizedText => ({
    en: `Supply was suspended for the whole month, so a usage of ${usage} m³ cannot be billed. Check the usage and the suspended days.`,
    ja: `1か月間ずっと供給を中止していたため、使用量${usage}m³の料金は計算できません。使用量と供給中止の日数を確認してください。`,
  }),
  notAContractPlan: (plan: string): LocalizedText => ({
    en: `The plan "${plan}" has no contract charges. Leave out the contracted volumes and curtailment.`,
    ja: `契約種別「${plan}」には、契約使用量に応じた基本料金がありません。契約使用量と緊急調整の指定を外してください。`,
  }),
  missingContractedVolumes: (plan: string): LocalizedText => ({
    en: `The plan "${plan}" needs the contracted volumes: maxHourly, daytime and nighttime.`,
    ja: `契約種別「${plan}」の計算には、契約最大使用量、契約昼間使用量、契約夜間使用量が必要です。`,
  }),
  curtailedAndProrated: {
    en: "The supply terms give no rule for curtailment in a prorated period. Bill the two separately.",
    ja: "日割計算をする期間の緊急調整は、約款に定めがありません。分けて計算してください。",
  },
  curtailedTooLong: (hours: Amount, monthHours: Amount, month: Month): LocalizedText => ({
    en: `The curtailed hours (${hours}) exceed the ${monthHours} of ${month}. Give fewer.`,
    ja: `緊急調整の時間（${hours}時間）が、${formatJapaneseMonth(month)}の総時間（${monthHours}時間）を超えています。時間を確認してください。`,
  }),
  curtailedTooMuch: (volume: Amount, maxHourly: Amount): LocalizedText => ({
    en: `The curtailed volume (${volume} m³ an hour) exceeds the contracted hourly maximum (${maxHourly}). Give the hourly mean.`,
    ja: `緊急調整の量（1時間あたり${volume}m³）が、契約最大使用量（${maxHourly}m³）を超えています。1時間あたりの平均を指定してください。`,
  }),
};
