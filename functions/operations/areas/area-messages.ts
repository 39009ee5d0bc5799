import { addMonths, type Month, monthText, monthWords } from "../../core/calendar.ts";
import { listed, type Message, remedy, sentences, type Words } from "../../core/language.ts";
import { describeFault, type Fault, quoted } from "../../input/fault.ts";
import { type Plan, type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";

// What the import of a sheet finds about an area, in words.

export const NEEDS_A_NAME: Words = {
  en: "a new area needs its name (区域名).",
  ja: "新しい区域には、区域名を入力してください。",
};

export const CHANGED_SINCE_SEEN: Words = {
  en: "The area files have changed since you looked. Nothing was written. Look at the changes again.",
  ja: "確認した後に料金表が変わったため、反映していません。もう一度、変更の内容を確認してください。",
};

export const TWICE_IN_THE_SHEET: Words = {
  en: "this area is in the file twice. Keep one.",
  ja: "同じ区域が2か所に書かれています。どちらか一方にしてください。",
};

export function describeOtherCodes(areas: readonly Area[]): Words {
  const ids = listed(areas.map(({ id }) => id));
  return {
    en: `an area of this name has the code ${ids.en}. Write its code, or give a new area a name of its own.`,
    ja: `この名前の区域は、コード ${ids.ja} で登録されています。そのコードを入力するか、別の区域であれば名前を変えてください。`,
  };
}

export function describeBrokenFile(fault: Fault): Message {
  return sentences(
    { en: "an area file has to be mended first.", ja: "先に、登録済みの料金表の誤りを直す必要があります。" },
    describeFault(fault),
  );
}

export function describeAlreadyPublished(published: Month): Message {
  const next = addMonths(published, 1);
  const found = {
    en: `${published} is already published, so a revision can begin in ${next} at the earliest.`,
    ja: `${monthText(published)}検針分まで掲載済みのため、改定できるのは${monthText(next)}検針分からです。`,
  };
  return sentences(found, remedy("begin-later"), remedy("mend-instead"));
}

export function describeLaterVersion(from: Month): Message {
  const found = {
    en: `there is a version from ${from} already.`,
    ja: `${monthText(from)}検針分からの料金が、すでに登録されています。`,
  };
  return sentences(found, remedy("begin-later"), remedy("mend-earlier"));
}

export function describeComing(from: Month, hasThesePrices: boolean): Words {
  if (hasThesePrices)
    return {
      en: `these prices are registered already, from ${from}, and still begin then.`,
      ja: `この料金は、${monthText(from)}検針分からの料金として登録済みです。適用を始める月は、そのままです。`,
    };
  return {
    en: `the revision from ${from} stays too, and this one follows it.`,
    ja: `${monthText(from)}検針分からの改定も、そのまま残ります。今回の料金は、その次の改定になります。`,
  };
}

export function describeLeftOver(from: Month, items: readonly string[]): Words {
  const { en, ja } = listed(items);
  return {
    en: `the revision from ${from} is not called off, since the sheet does not speak of: ${en}. To call it off, give those their old values too, or なし.`,
    ja: `${monthText(from)}検針分からの改定のうち、表にない次の項目は残ります：${ja}。改定を取りやめる場合は、これらの列も加えて、前の値か「なし」を入力してください。`,
  };
}

export const DAY_NOT_MOVED: Words = {
  en: "the day for new customers is dropped with the old month. If there is one, write it under 新規のお客さまへの適用開始日.",
  ja: "月を変更すると、「新規のお客さまへの適用開始日」はなくなります。必要であれば、その列に新しい日付を入力してください。",
};

export const NOT_BROUGHT_BACK: Words = {
  en: "A revision that the end removed does not come back. Import it again.",
  ja: "終了の登録で削除された改定があれば、元には戻りませんので、取り込み直してください。",
};

export function describeAddedPlan({ name }: Plan, old: Terms): Words {
  const ids = listed(old.plans.map(({ id }) => id));
  const kept = listed(old.plans.map((plan) => quoted(plan.name)));
  return {
    en: `${quoted(name).en} is added as a new plan, and ${kept.en} stays as it is. To revise that one, write its name; to rename it, write its id under プランID: ${ids.en}.`,
    ja: `${quoted(name).ja}を新しい契約種別として追加します。${kept.ja}は、そのまま残ります。そちらの改定であれば、名前を合わせてください。名前の変更であれば、「プランID」の列に、そのID（${ids.ja}）を入力します。`,
  };
}

export function describeEnded(until: Month): Words {
  return {
    en: `its supply ends with ${until}, so its row was left out. To begin it again, write なし under 最後の検針月.`,
    ja: `${monthText(until)}検針分で供給を終える区域のため、この行は取り込みません。供給を再開する場合は、「最後の検針月」の列に「なし」と入力してください。`,
  };
}

export function describeEndBeforePublished(published: Month): Words {
  return {
    en: `${published} is already published, so the last month cannot be earlier.`,
    ja: `${monthText(published)}検針分まで掲載済みのため、最後の検針月は、その月以降にしてください。`,
  };
}

export function describeEndBeforeVersion(from: Month): Words {
  return {
    en: `there is a version from ${from}, so the last month cannot be earlier.`,
    ja: `${monthText(from)}検針分からの料金が登録されているため、最後の検針月は、その月以降にしてください。`,
  };
}

export function describeNothingToMend({ versions }: Area, month: Month): Words {
  const starts = listed(versions.map(({ from }) => monthWords(from)));
  return {
    en: `no version is in force in ${month}. Give a month of the one that is wrong. They begin in ${starts.en}.`,
    ja: `${monthText(month)}検針分の料金は、登録されていません。誤りのある期間を選び直すか、この行を消してください（登録されているのは、${starts.ja}からの料金です）。`,
  };
}

/** Once the mend is written, nothing is left to show what the slip was. */
export function describeInherited(months: readonly Month[], isPreview: boolean): Message {
  const starts = listed(months.map(monthWords));
  const found = {
    en: `the same slip stays in the version from ${starts.en}.`,
    ja: `${starts.ja}検針分からの料金にも、同じ誤りが残っています。`,
  };
  const oneByOne = months.map((month) => remedy({ kind: "mend-version", month }));
  return sentences(found, ...(isPreview ? [remedy("mend-later")] : oneByOne));
}

export function describeNothingToCarry(month: Month): Message {
  const found = {
    en: `nothing was mended, so the version from ${month} is as it was, with any slip that it has.`,
    ja: `直すところがないため、${monthText(month)}検針分からの料金も、そのままです。誤りが残っていないか、確かめてください。`,
  };
  return sentences(found, remedy({ kind: "mend-version", month }));
}

export function describeUnlike(month: Month): Message {
  const found = {
    en: `the version from ${month} has other figures where this mend changes a table's form, so it cannot follow. Check it.`,
    ja: `${monthText(month)}検針分からの料金は、直す表の内容が異なるため、その表は一緒には直せません。同じ誤りがないか、確かめてください。`,
  };
  return sentences(found, remedy({ kind: "mend-version", month }));
}

export function describeLookalike(other: Month, base: Month): Words {
  return {
    en: `the sheet is more like the version from ${other} than the one from ${base}, which it would change or follow. Check that it is of the right period.`,
    ja: `この表は、書き換えのもとになる${monthText(base)}検針分からの料金よりも、${monthText(other)}検針分からの料金に近い内容です。別の期間の表でないか、確かめてください。`,
  };
}

export function describeDeviceName(code: string): Words {
  return {
    en: `Windows allows no file to be called "${code}". Give the area another code, such as ${code}-1.`,
    ja: `「${code}」は、Windowsでファイルの名前に使えないため、区域コードにできません。「${code}-1」など、別のコードにしてください。`,
  };
}
