// Names come from users and streams, so they enter the page as text and never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Children are elements or text. Those that are false or null are left out. */
export function make(tag, properties = {}, ...children) {
  const { needs, ...others } = properties;
  const made = Object.assign(document.createElement(tag), others);
  if (needs) made.dataset.needs = needs; // the step whose obstacle disables it
  made.append(...children.flat().filter((child) => child !== false && child != null));
  return made;
}

export function makeSvg(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat());
  return made;
}

export const row = (cells, tag = "td") => make("tr", {}, cells.map((cell) => make(tag, {}, cell)));
export const table = (head, rows) => make("table", {}, row(head, "th"), rows);
export const hint = (text) => element("p", text, "hint");
export const percent = (share) => (share == null ? "" : `${Math.round(100 * share)}%`);
export const splitList = (text, mark = ",") => text.split(mark).map((item) => item.trim()).filter(Boolean);

/** Options are [value, text]. A value that is not among them is shown all the same. */
export function choice(properties, options, chosen, onChoice) {
  const all = options.some(([value]) => value === chosen) ? options : [...options, [chosen, `${chosen}`]];
  return make("select", { ...properties, onchange: ({ target }) => onChoice(all[target.selectedIndex][0]) },
    all.map(([value, text]) => new Option(text, text, false, value === chosen)));
}

export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const shown = new Map();

/** Rebuilds an element's children, but only when their data has changed. */
export function fill(id, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(id) === key) return;
  shown.set(id, key);
  byId(id).replaceChildren(...build(data));
}

/** Each bar is {name, length, style}. The elements last, so that their lengths can glide. */
export function drawBars(id, bars) {
  fill(id, bars.map(({ name, style }) => [name, style]), (rows) =>
    rows.flatMap(([name, style]) => {
      const trough = element("div", "", `trough ${style}`);
      trough.append(element("div"));
      return [element("span", name, style), trough];
    }));
  byId(id).querySelectorAll(".trough > div").forEach((bar, i) => {
    bar.style.width = `${100 * bars[i].length}%`;
  });
}

/** A cleared canvas that is sharp on any display, and is drawn on in CSS pixels. */
export function prepareCanvas(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
