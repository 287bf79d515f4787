// Keys, and loading pages in place. Every page is whole without this file.
"use strict";

const TYPED_IN = "textarea, select, input:not([type=checkbox], [type=file], [type=hidden])";
const $ = (selector, within = document) => within.querySelector(selector);

// Steps run strictly in turn, so that a quick "1 n" never marks the wrong student.
// One that fails drops those behind it.
const steps = [];
let busy = false;

async function later(step) {
  steps.push(step);
  if (busy) return;
  document.body.ariaBusy = busy = true;
  while (steps.length) {
    try {
      if ((await steps.shift()()) === false) steps.length = 0;
    } catch {
      steps.length = 0;
      complain("The desk does not answer, so your last change may not be saved. Is it running?");
    }
  }
  document.body.ariaBusy = busy = false;
}

function complain(words) {
  const notice = Object.assign(document.createElement("p"), { className: "problem" });
  notice.textContent = `${words} Press Esc to go on.`;
  $("#notice").replaceChildren(notice);
}

// Loading

const drafts = () =>
  [...document.querySelectorAll("form[data-saves]")].filter((form) =>
    [...form.querySelectorAll(TYPED_IN)].some((field) => field.value !== field.defaultValue),
  );

async function load(address, { body, sent, discards, remember = true } = {}) {
  const response = await fetch(address, body && { method: "POST", body });
  const text = await response.text();
  const page = new DOMParser().parseFromString(text, "text/html");
  if (!response.ok) {
    if ($("#notice", page)) $("#notice").replaceWith($("#notice", page));
    else complain(text);
    const fields = [...(document.getElementById(sent)?.querySelectorAll(TYPED_IN) ?? [])];
    if (response.status === 400) (fields.find((field) => !field.value) ?? fields[0])?.focus();
    return false;
  }
  if (remember && response.url !== location.href) history.pushState(null, "", response.url);
  show(page, discards ? [] : drafts().filter((form) => form.id !== sent));
  return true;
}

let shownWork = $("#work")?.outerHTML;

function show(page, kept) {
  const same = $("#page")?.dataset.place === $("#page", page).dataset.place;
  const [oldSheet, work, focused] = [$(".sheet"), $("#work", page)?.outerHTML, document.activeElement];
  const sameTab = oldSheet && oldSheet.dataset.scrolls === $(".sheet", page)?.dataset.scrolls;
  const scrolled = [".page", ".fields-of-mark", ".sheet"].map((part) => [part, $(part)?.scrollTop]);
  if ($(".pdf", page)) $(".pdf", page).setAttribute("src", atPage($(".pdf", page)));
  // A draft keeps its own stamp, so that a change made meanwhile still shows as a conflict.
  if (same) for (const form of kept) page.getElementById(form.id)?.replaceWith(form);
  // Moving a frame would load its PDF again.
  const parts = same && work ? ["#panel", ...(work === shownWork ? [] : ["#work"])] : ["#page"];
  if ($("#page")) {
    for (const part of ["#bar", "#notice", "#status", ...parts]) $(part).replaceWith($(part, page));
  } else document.body.replaceChildren(...page.body.children);
  [document.title, shownWork] = [page.title, work];
  // The next student's answer is likely to be about as far down.
  for (const [part, top] of scrolled) {
    if (part === ".sheet" ? sameTab : same) $(part)?.scrollTo(0, top);
  }
  arrive(!(same && sameTab));
  if (focused.isConnected && focused.matches(TYPED_IN)) focused.focus();
}

function arrive(isNew) {
  if (isNew) $(".sheet .start")?.scrollIntoView();
  rest();
}

function rest() {
  ($(".sheet") ?? $("#page"))?.focus({ preventScroll: true });
}

async function saveDrafts() {
  for (const form of drafts()) if (!(await send(form))) return false;
  return true;
}

async function follow(link) {
  const discards = "discards" in link.dataset;
  const address = "stays" in link.dataset && $("#page") ? location.href : link.href;
  return (discards || (await saveDrafts())) && load(address, { discards });
}

async function send(form, button) {
  // An earlier step may have brought a newer copy of the form.
  form = document.getElementById(form.id) ?? form;
  const body = new FormData(form);
  if (button?.name) body.set(button.name, button.value);
  if (body.has("show") && !(await saveDrafts())) return false;
  const options = { body, sent: form.id, discards: "discards" in form.dataset };
  return load(form.getAttribute("action"), options);
}

// A PDF opens at the page on which the last student's answer was.

const pdfPages = new Map();
const tabOf = (frame) => frame.parentElement.dataset.scrolls;
const pageOf = (frame) => pdfPages.get(tabOf(frame)) ?? 1;
const atPage = (frame) => `${frame.getAttribute("src").split("&page=")[0]}&page=${pageOf(frame)}`;

function turnPage(by) {
  const [frame, turned] = [$(".pdf"), $(".pdf").cloneNode()];
  pdfPages.set(tabOf(frame), Math.max(1, pageOf(frame) + by));
  turned.src = atPage(frame);
  frame.replaceWith(turned);
}

// Keys

function press(key) {
  const field = document.activeElement;
  if (field.matches(TYPED_IN)) return typeInto(field, key);
  // The next "n" must not sweep away the news that a mark was not saved.
  if ($(".problem") && key !== "Escape") return false;
  if ($(".problem") && !$(".problem a")) return $("#notice").replaceChildren();
  if ((key === "[" || key === "]") && $(".pdf")) return turnPage(key === "]" ? 1 : -1);
  const target = $(`[data-key="${CSS.escape(key)}"]`);
  if (target?.matches("a")) return follow(target);
  if (target?.matches("button")) return send(target.form, target);
  enter(target);
}

function enter(field) {
  field?.focus();
  if (field?.matches("input")) field.select();
  if (field?.matches("textarea")) field.setSelectionRange(field.value.length, field.value.length);
}

// For what was typed while a page was still on its way.
function typeInto(field, key) {
  if (key === "Enter" || key === "Escape") rest();
  if (key === "Enter") return send(field.form);
  const fields = [...field.form.querySelectorAll(TYPED_IN)];
  const [start, end] = [field.selectionStart, field.selectionEnd];
  if (key === "Tab") enter(fields[fields.indexOf(field) + 1]);
  if (key === "Backspace") field.setRangeText?.("", start < end ? start : Math.max(0, start - 1), end);
  if (key.length === 1) field.setRangeText?.(key, start, end, "end");
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const altGraph = event.getModifierState("AltGraph");
  if (((event.ctrlKey || event.altKey) && !altGraph) || event.metaKey || event.isComposing) return;
  const editing = ["Enter", "Escape", "Tab", "Backspace"].includes(key);
  if (target.matches(TYPED_IN)) {
    const ends = key === "Escape" || (key === "Enter" && !event.shiftKey);
    if (!ends || target.matches("select")) return;
  } else {
    const isShortcut = /^([a-z0-9[\]]|ArrowLeft|ArrowRight|Escape)$/.test(key);
    if (!isShortcut && !(busy && (editing || key.length === 1))) return;
    if (event.repeat) return event.preventDefault();
  }
  event.preventDefault();
  // With a step under way, Enter must hand the keys that follow back to the desk at once.
  if (target.matches(TYPED_IN) && key === "Enter") {
    rest();
    later(() => send(target.form));
  } else if (target.matches(TYPED_IN)) {
    rest();
    if ($(".problem")) later(() => press(key));
  } else later(() => press(key));
});

// The mouse

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([download])");
  const number = event.target.closest(".commentable .no");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    later(() => follow(link));
  } else if (number) {
    const { cell, line, words } = $(".line-comment").elements;
    // Choosing a line is not yet a draft.
    line.value = line.defaultValue = number.textContent;
    if (cell) cell.value = cell.defaultValue = number.closest(".code").dataset.cell;
    words.focus();
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  later(() => send(event.target, event.submitter));
});

// A frame keeps the keys only while the pointer is on it. A PDF that fails to open takes them too.
let [pointedAt, lastFocused] = [null, null];

function takeKeysBack() {
  const holder = document.activeElement;
  if (holder.matches("iframe") && holder !== pointedAt) {
    lastFocused?.isConnected ? lastFocused.focus({ preventScroll: true }) : rest();
  }
}

document.addEventListener("focusin", (event) => {
  if (!event.target.matches("iframe")) lastFocused = event.target;
});
document.addEventListener("pointerover", (event) => {
  pointedAt = event.target;
  takeKeysBack();
});
addEventListener("blur", () => setTimeout(takeKeysBack));

addEventListener("popstate", () =>
  later(async () => {
    const address = location.href;
    return (await saveDrafts()) && load(address, { remember: address !== location.href });
  }),
);
addEventListener("beforeunload", (event) => (busy || drafts().length) && event.preventDefault());
arrive(true);
