// What each command does in other programs during free use, and the board's settings.

import { choice, element, hint, make, row, splitList, table } from "../dom.js";

export function outputsPanel({ commands, settings, choices }, act, day) {
  const change = (name, value) => act("change", { [name]: value });
  const box = (text, checked, onTick) => make("label", {},
    make("input", { type: "checkbox", checked, needs: "change", onchange: ({ target }) => onTick(target.checked) }), ` ${text}`);
  const field = (ariaLabel, value, onChange, more) =>
    make("input", { ariaLabel, value: value ?? "", needs: "change", onchange: ({ target }) => onChange(target.value.trim()), ...more });
  const test = (output, command) => make("button",
    { needs: "change", ariaLabel: `Test ${output} of ${command}`, onclick: () => act("test", { output, command }) }, "Test");

  // The controls change these copies, so that a second change builds on one that is still unanswered.
  const { keys = {}, osc, udp, board } = structuredClone(settings);
  const assign = (mapping, command, value) => {
    for (const name of Object.keys(mapping)) if (!commands.includes(name)) delete mapping[name];
    if (value === "") delete mapping[command];
    else mapping[command] = value;
  };

  function keyRow(command) {
    const set = (key, hold) => {
      assign(keys, command, key && { key, hold });
      change("keys", keys);
    };
    const key = field(`Key of ${command}`, keys[command]?.key, (name) => set(name, hold.firstChild.checked), { placeholder: "none" });
    const hold = box("hold", Boolean(keys[command]?.hold), (held) => set(key.value.trim(), held));
    key.setAttribute("list", "key-names");
    return row([command, key, hold, test("keys", command)]);
  }

  function network(name, title, chosen, mapping, cell) {
    const set = (key, value) => change(name, Object.assign(chosen, { [key]: value }));
    const map = (command) => (value) => {
      assign(mapping, command, value);
      change(name, chosen);
    };
    return [
      make("div", { className: "line" },
        make("h3", {}, box(title, Boolean(chosen), (on) => change(name, on && {}))),
        chosen && field(`${title} host`, chosen.host, (host) => set("host", host), { className: "short" }),
        chosen && field(`${title} port`, chosen.port, (port) => set("port", Number(port)), { type: "number" })),
      chosen && make("table", { className: "mapping" }, commands.map((command) =>
        row([command, cell(command, map(command)), "", test(name, command)]))),
    ];
  }

  const named = commands.map((command) => [command, command]);
  const onBoard = (text, key, options, chosen) => make("label", {}, `${text} `,
    choice({ needs: "change", ariaLabel: text }, options, chosen, (value) =>
      act("change", { [`board.${key}`]: value, ...(!value && { "board.mode": "undo" }) })));
  return [
    make("h3", {}, box("Press keys and click", day.keys, (on) => act("keys", on))),
    Object.assign(table(["Command", "Key or click", "", ""], commands.map(keyRow)), { className: "mapping" }),
    make("datalist", { id: "key-names" }, choices.keys.map((name) => new Option(name))),
    hint("Off at each start. Nothing is typed into these pages, so after Test or Free use, click the other program's window."),
    network("osc", "OSC", osc, osc?.addresses, (command, set) => field(`OSC address of ${command}`, osc.addresses[command], set,
      { placeholder: Object.keys(osc.addresses).length ? "none" : `/geobci/${command}` })),
    network("udp", "BrainDriver UDP", udp, udp?.codes, (command, set) => field(`UDP code of ${command}`, udp.codes[command],
      (code) => set(code && Number(code)), { type: "number", placeholder: Object.keys(udp.codes).length ? "none" : "usual" })),
    element("h3", "Board"),
    make("div", { className: "line wraps" },
      onBoard("Select with", "select", named, board.select || commands[0]),
      onBoard("Second command", "second", [[false, "none"], ...named], board.second || false),
      board.second && onBoard("It does", "mode", [["undo", "undo"], ["step", "step"]], board.mode),
      make("label", {}, "Seconds a step ",
        field("Seconds a step", board.seconds, (seconds) => change("board.seconds", Number(seconds)), { type: "number", step: 0.5 }))),
    make("textarea", {
      ariaLabel: "Phrases", placeholder: "Phrases, one a line", value: (board.phrases ?? []).join("\n"), rows: 3, needs: "change",
      onchange: ({ target }) => change("board.phrases", splitList(target.value, "\n")),
    }),
  ];
}
