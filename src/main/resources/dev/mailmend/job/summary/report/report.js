"use strict";
// Text from mail reaches the page only as text nodes: never as markup, an attribute's name or a URL.

const PAGE_SIZE = 50;
const SENDERS_AT_ONCE = 10;
const DOUBTS_AT_ONCE = 3;
const ESCAPES = /((?:\\x[0-9a-f]{2}|\\u[0-9a-f]{4})+)/;
const NON_ASCII = /([^ -~]+)/;

const byId = (id) => document.getElementById(id);
const number = (count) => count.toLocaleString("en");
const sum = (counts) => counts.reduce((total, count) => total + count, 0);

const records = byId("data").textContent.trim().split("\n").map((line) => JSON.parse(line));
byId("data").remove();
const job = records.pop();
// A folder that had to be read again has left lines of a pass that no longer counts.
const passes = new Set(job.passes);
const fields = records.filter((field) => passes.has(field.pass));
const descriptions = new Map(job.codes.map((code) => [code.id, code.description]));
const views = [
  { name: "All", list: "", advice: "Every field with a finding. Bytes and invisible characters are shown as escapes." },
  { name: "Changes", list: "changed", advice: "Fields that are mended in full, without a guess." },
  {
    name: "Guesses",
    list: "guessed",
    advice: "These charsets are guesses. If a text reads wrong, name its charset with --corrections.",
  },
  { name: "Unmended", list: "left", advice: "These fields keep a fault: it has no single reading, or they must not change." },
];
let view = views[0];
let matches = fields;
let senders = [];
const choices = new Map();

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function button(action, ...children) {
  const node = element("button", "", ...children);
  node.type = "button";
  node.addEventListener("click", action);
  return node;
}

function found(list) {
  return list ? (job.fields[list] ?? 0) : sum(Object.values(job.fields));
}

function showTotals() {
  byId("about").append(element("bdi", "", job.source), ` · ${job.made.replace("T", " ").replace("Z", " UTC")}`);
  if (job.preview) {
    byId("about").append(" · a preview: no mail was written");
    byId("mended-key").textContent = "to mend";
  }
  const signatures = job.codes.find((code) => code.id === "signature-affected");
  const totals = [
    ["Messages read", job.read],
    [job.preview ? "Would change" : "Changed", job.changed],
    ["Guessed fields", found("guessed"), "review"],
    ["Unmended fields", found("left"), "review"],
    ["Signatures affected", signatures ? signatures.mended + signatures.left : 0, "review"],
    [job.preview ? "Unreadable" : "Set aside or unreadable", job.failed, "review"],
  ];
  for (const [label, count, kind] of totals) {
    const figure = [element("dt", "", label), element("dd", "", number(count))];
    byId("totals").append(element("div", count > 0 && kind ? kind : "", ...figure));
  }
}

function showAlerts() {
  const omitted = found("") - fields.length;
  const alerts = [
    job.error && `The job ended early, so this report is incomplete: ${job.error}`,
    omitted > 0 &&
      `The table leaves out the last ${number(omitted)} of ${number(found(""))} fields. ` +
        "Totals and charts count them all, and the change record of a run lists them all.",
    job.present > 0 && `Not examined, since an earlier run delivered them: ${number(job.present)} of the messages.`,
    job.skipped > 0 && `Not examined, since the options leave them out: ${number(job.skipped)} of the messages.`,
  ];
  byId("alerts").append(...alerts.filter(Boolean).map((text) => element("p", "alert", text)));
}

/** Draws one bar for each item, which sets the filter of the same kind when it is pressed. */
function showChart(chart, filter, items) {
  const total = (item) => item.mended + item.left;
  const most = Math.max(...items.map(total));
  for (const item of items.sort((a, b) => total(b) - total(a))) {
    const bar = element("span", "bar");
    for (const kind of ["mended", "left"].filter((kind) => item[kind] > 0)) {
      bar.appendChild(element("span", kind)).style.width = `${(100 * item[kind]) / most}%`;
    }
    const choose = () => {
      for (const id of ["search", "code", "charset", "folder"]) {
        byId(id).value = id === filter ? item.id : "";
      }
      select(views[0]);
      byId("fields-title").focus();
    };
    const row = button(choose, element("span", "", item.id), bar, element("span", "count", number(total(item))));
    if (item.description) {
      row.title = `${item.description} Left as they are: ${number(item.left)}.`;
    }
    byId(chart).append(element("li", "", row));
    byId(filter).append(new Option(item.id, item.id));
  }
  if (items.length === 0) {
    byId(chart).append(element("li", "", "None."));
  }
}

/** Shows the first items, and a button for more. */
function showSome(parent, items, count, noun, draw) {
  parent.append(...items.slice(0, count).map(draw));
  const rest = items.slice(count);
  if (rest.length > 0) {
    const more = button(() => {
      more.remove();
      showSome(parent, rest, PAGE_SIZE, noun, draw);
    }, `More ${noun} (${number(rest.length)})`);
    parent.append(more);
  }
}

function input(type, properties, action) {
  const node = Object.assign(element("input", ""), { type }, properties);
  node.addEventListener("change", () => {
    action(node.checked);
    showPicks();
  });
  return node;
}

function choiceNumber(key) {
  if (!choices.has(key)) {
    choices.set(key, choices.size);
  }
  return choices.get(key);
}

/** A correction is for a whole message, so the readings of all its fields are one choice. */
function doubtChoice(sender, field) {
  const { confidence, id, readings } = field.doubt;
  const name = `choice-${choiceNumber(id || sender.address)}`;
  const labels = readings.map(({ charset, reads }) =>
    element(
      "label",
      "reading",
      input("radio", { name, disabled: !id && !sender.address }, () => sender.picks.set(id, charset)),
      element("span", "", charset),
      element("bdi", "", ...marked(reads, NON_ASCII)),
    ),
  );
  const where = `${field.codes.includes("body-charset") ? "Body" : field.field} · ${field.folder}, message ${field.message}`;
  const legend = element("legend", "quiet", element("bdi", "", where), ` · the first is the guess, ${Math.floor(100 * confidence)}% sure`);
  return element("fieldset", "", legend, ...labels);
}

function senderGroup(sender) {
  const group = element("div", "sender", element("h3", "", element("bdi", "", sender.address || "No sender")));
  if (sender.address) {
    const box = input("checkbox", { checked: true }, (checked) => (sender.whole = checked));
    group.append(element("label", "", box, " for all mail from this sender"));
  }
  showSome(group, sender.fields, DOUBTS_AT_ONCE, "of this sender", (field) => doubtChoice(sender, field));
  return group;
}

/** The first pick stands for its sender, as does one without a Message-ID; others that differ, for their message. */
function corrections() {
  const rows = new Map();
  for (const { address, whole, picks } of senders.filter((sender) => sender.picks.size > 0)) {
    const general = picks.get("") ?? (whole ? [...picks.values()][0] : undefined);
    if (general) {
      rows.set(address, general);
    }
    picks.forEach((charset, id) => charset !== general && rows.set(id, charset));
  }
  return [...rows];
}

function showPicks() {
  const count = corrections().length;
  byId("download").disabled = count === 0;
  byId("picked").textContent = `${number(count)} ${count === 1 ? "row" : "rows"}`;
}

/** The apostrophe keeps a spreadsheet from taking text from mail for a formula; mailmend drops it. */
function csvCell(text) {
  return `"${/^[a-z0-9<]/i.test(text) ? "" : "'"}${text.replaceAll('"', '""')}"`;
}

function download() {
  const lines = ["\ufeffmatch,charset", ...corrections().map((row) => row.map(csvCell).join(",")), ""];
  const file = new Blob([lines.join("\r\n")], { type: "text/csv" });
  Object.assign(element("a", ""), { href: URL.createObjectURL(file), download: "corrections.csv" }).click();
}

/** A guess without another reading leaves nothing to pick, so it comes last. */
function rank({ doubt }) {
  return doubt.confidence + (doubt.readings.length > 1 ? 0 : 1);
}

function showDoubts() {
  const byAddress = new Map();
  for (const field of fields.filter((each) => each.doubt).sort((a, b) => rank(a) - rank(b))) {
    const address = field.doubt.sender;
    if (!byAddress.has(address)) {
      byAddress.set(address, { address, whole: address !== "", fields: [], picks: new Map() });
    }
    byAddress.get(address).fields.push(field);
  }
  senders = [...byAddress.values()];
  showSome(byId("senders"), senders, SENDERS_AT_ONCE, "senders", senderGroup);
  byId("download").addEventListener("click", download);
  byId("doubts").hidden = senders.length === 0;
}

function showNotes() {
  const more = job.noteCount - job.notes.length;
  const notes = more > 0 ? [...job.notes, `${number(more)} more are left out.`] : job.notes;
  byId("note-list").append(...notes.map((note) => element("li", "", note)));
  byId("notes").hidden = notes.length === 0;
}

function marked(text, pattern = ESCAPES) {
  return text.split(pattern).map((piece, index) => (index % 2 ? element("mark", "", piece) : piece));
}

function tableRow(field) {
  const chips = field.codes.map((code) => Object.assign(element("span", "chip", code), { title: descriptions.get(code) }));
  const lines =
    field.after === null
      ? [["stays", field.before], ["why", field.codes.map((code) => descriptions.get(code)).join(" ")]]
      : [["before", field.before || "(none)"], ["after", field.after || "(removed)"], ["reads", field.reads]];
  const terms = lines
    .filter(([, text]) => text)
    .flatMap(([label, text]) => [element("dt", "", label), element("dd", label, ...marked(text))]);
  const message = `message ${field.message}${field.part && `, part ${field.part}`}`;
  const remarks = [...new Set([...field.charsets, ...field.details])].join(" · ");
  return element(
    "tr",
    "",
    element("td", "", field.folder, element("div", "quiet", message)),
    element("td", "", ...chips, element("div", "quiet", remarks)),
    element("td", "", element("dl", "", ...terms)),
  );
}

function searchable(field) {
  const { folder, message, codes, charsets, details, before, after, reads } = field;
  field.text ??= [folder, message, ...codes, ...charsets, ...details, before, after, reads].join("\n").toLowerCase();
  return field.text;
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const [code, charset, folder] = ["code", "charset", "folder"].map((id) => byId(id).value);
  matches = fields.filter(
    (field) =>
      (!view.list || field.list === view.list) &&
      (!code || field.codes.includes(code)) &&
      (!charset || field.charsets.includes(charset)) &&
      (!folder || field.folder === folder) &&
      words.every((word) => searchable(field).includes(word)),
  );
  showPage(1);
}

function showPage(wanted) {
  const pages = Math.max(1, Math.ceil(matches.length / PAGE_SIZE));
  const page = Math.min(pages, Math.max(1, Math.trunc(wanted) || 1));
  const start = (page - 1) * PAGE_SIZE;
  const shown = matches.slice(start, start + PAGE_SIZE);
  byId("rows").replaceChildren(...shown.map(tableRow));
  byId("status").textContent = shown.length
    ? `${number(start + 1)} to ${number(start + shown.length)} of ${number(matches.length)}`
    : "No field matches.";
  Object.assign(byId("page"), { max: pages, value: page });
  byId("pages").textContent = number(pages);
  byId("previous").disabled = page === 1;
  byId("next").disabled = page === pages;
  byId("pager").hidden = pages === 1;
}

function turn(by) {
  showPage(byId("page").valueAsNumber + by);
  byId("status").scrollIntoView();
}

function select(chosen) {
  view = chosen;
  views.forEach((each) => each.button.setAttribute("aria-pressed", each === view));
  byId("advice").textContent = view.advice;
  filter();
}

function showTable() {
  for (const each of views) {
    each.button = button(() => select(each), `${each.name} (${number(found(each.list))})`);
    byId("views").append(each.button);
  }
  for (const folder of [...new Set(fields.map((field) => field.folder))].sort()) {
    byId("folder").append(new Option(folder, folder));
  }
  byId("search").addEventListener("input", filter);
  ["code", "charset", "folder"].forEach((id) => byId(id).addEventListener("change", filter));
  byId("previous").addEventListener("click", () => turn(-1));
  byId("next").addEventListener("click", () => turn(1));
  byId("page").addEventListener("change", () => turn(0));
  byId("fields").hidden = fields.length === 0;
  select(view);
}

showTotals();
showAlerts();
showDoubts();
showChart("faults", "code", job.codes);
showChart("charsets", "charset", Object.entries(job.charsets).map(([id, mended]) => ({ id, mended, left: 0 })));
showNotes();
showTable();
