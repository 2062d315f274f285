// The words and cues that the lab has chosen. geobci sends them with a page's first view.

export let look = { language: "en", texts: {}, names: {}, cues: {}, pictures: {}, seed: 0 };

export function setLook(chosen) {
  look = chosen;
}

/** A task may be called "constructor", so only a table's own entries count. */
export const entry = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);

export function say(key, values = {}) {
  const text = entry(look.texts, key) ?? "";
  return text.replace(/\{(\w+)\}/g, (field, name) => entry(values, name) ?? field);
}

export const nameOf = (task) => entry(look.names, task) ?? (say(`task_${task}`) || task);

export const tenths = (number) =>
  number.toLocaleString(look.language, { minimumFractionDigits: 1, maximumFractionDigits: 1 });
