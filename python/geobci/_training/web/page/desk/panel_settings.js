// The settings that are changed most. All the others are in the settings file.

import { choice, element, hint, make, splitList } from "../dom.js";

const same = (...values) => values.map((value) => [value, value]);
const LANGUAGES = { en: "English", fr: "Français", de: "Deutsch" };

/** Each field is [setting, label, options]. Without options it takes numbers. */
const groups = (languages) => ({
  "Runs, from the next one on": [
    ["protocol.trials", "Trials of each task"],
    ["protocol.baseline", "Baseline, s"],
    ["protocol.cross", "Cross, s"],
    ["protocol.task", "Task, s"],
    ["protocol.feedback_delay", "First bar after, s"],
    ["protocol.result", "Result, s"],
    ["protocol.pause", "Pause, from and to, s"],
    ["race.sections", "Sections of a race"],
  ],
  "The user's screen": [
    ["protocol.feedback", "Bars", [["positive", "cued task"], ["full", "all tasks"]]],
    ["screen.language", "Language", languages.map((code) => [code, LANGUAGES[code] ?? code])],
  ],
  "The decoder, from the next calibration on": [
    ["decoder.pipeline", "Pipeline", [[null, "as usual"], ...same("auto", "tangent", "fgmdm", "mdm", "csp", "fbcsp")]],
    ["decoder.pool", "Pool", [[null, "as usual"], ["starter", "starter"], [false, "none"]]],
    ["decoder.retrain", "Learn from feedback", [[null, "as usual"], ["supervised", "yes"], [false, "no"]]],
    ["protocol.earlier_days", "Earlier days"],
  ],
});

export function settingsPanel({ settings, changed, choices }, act) {
  function field([name, label, options]) {
    const [section, key] = name.split(".");
    const value = settings[section][key] ?? null;
    const change = (chosen) => act("change", { [name]: chosen });
    const properties = { needs: "change", ariaLabel: label };
    const control = options ? choice(properties, options, value, change) : make("input", {
      ...properties,
      value: [value].flat().join(", "),
      onchange: ({ target }) => change(Array.isArray(value) ? splitList(target.value).map(numeric) : numeric(target.value)),
    });
    return make("label", {}, label + (changed.includes(name) ? " •" : ""), control);
  }

  const all = Object.entries(groups(choices.languages));
  const ours = all.flatMap(([, fields]) => fields.map(([name]) => name)).filter((name) => changed.includes(name));
  const reset = () => act("change", Object.fromEntries(ours.map((name) => [name, null])));
  return [
    ...all.map(([title, fields]) => [element("h3", title), make("div", { className: "fields" }, fields.map(field))]),
    hint("• marks a change made here. It lasts over the days, until that setting is changed in the settings file."),
    ours.length > 0 && make("button", { needs: "change", onclick: reset }, "Undo these changes"),
  ];
}

/** What is no number is sent as it is, so that geobci can say what is wrong with it. */
const numeric = (text) => (text.trim() && Number.isFinite(Number(text)) ? Number(text) : text);
