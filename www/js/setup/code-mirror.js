// CodeMirror and a parser of JavaScript. This is a bundle of its own, which loads when the editor is first shown.

import { history, historyKeymap, indentLess, indentMore, standardKeymap, toggleComment } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, indentOnInput, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { javascript } from "@codemirror/legacy-modes/mode/javascript";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, WidgetType } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { parse } from "acorn";

/** @import { Fault } from "../run/simulator.js" */
/** @import { StateEffectType } from "@codemirror/state" */

const LANGUAGES = { javascript, toml };

/** Tab is left alone, so that it moves on to the next field. */
const KEYS = [...standardKeymap, ...historyKeymap, { key: "Mod-]", run: indentMore }, { key: "Mod-[", run: indentLess }, { key: "Mod-/", run: toggleComment }];

// The colours are the page's own, and so follow its theme.
const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: [tags.keyword, tags.atom, tags.bool], color: "var(--accent)", fontWeight: "600" },
  { tag: tags.string, color: "var(--string)" },
  { tag: tags.number, color: "var(--high)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "0.8rem/1.5 var(--mono)", fontVariantLigatures: "none" },
  ".cm-content": { caretColor: "var(--ink)" },
  // The rest of a wrapped line is indented, so that it does not pass for a new one.
  ".cm-line": { paddingLeft: "calc(6px + 4ch)", textIndent: "-4ch" },
  ".cm-gutters": { border: "none", color: "var(--muted)", background: "var(--page)" },
  "&.cm-focused .cm-matchingBracket": { outline: "1px solid var(--edge)", background: "var(--wash)" },
  ".faulty-line": { background: "var(--warning)", boxShadow: "inset 3px 0 var(--error)" },
  ".fault": { padding: "0.1rem 0.6rem", borderLeft: "3px solid var(--error)", fontFamily: "system-ui, sans-serif", color: "var(--error)" },
});

class Message extends WidgetType {
  /** @param {string} text */
  constructor(text) {
    super();
    this.text = text;
  }

  toDOM() {
    return Object.assign(document.createElement("div"), { className: "fault", textContent: this.text });
  }
}

/** @type {StateEffectType<Fault | undefined>} */
const setFault = StateEffect.define();

const faultMarks = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes, newDoc }) {
    const effect = effects.find((own) => own.is(setFault));
    if (!effect) return marks.map(changes);
    if (!effect.value?.line) return Decoration.none;
    const { from, to } = newDoc.line(Math.min(effect.value.line, newDoc.lines));
    const message = Decoration.widget({ widget: new Message(effect.value.message.split("\n")[0]), block: true, side: 1 });
    return Decoration.set([Decoration.line({ class: "faulty-line" }).range(from), message.range(to)]);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * Left to type over a selection itself, Chromium copies its colours into an inline style, which the page's policy forbids.
 * @param {InputEvent} event
 * @param {EditorView} view
 */
function typeOverSelection({ inputType, data }, view) {
  if (inputType !== "insertText" || data === null || view.composing || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

/** Takes a text area's place, with its text, name and focus. */
export class RichField {
  #view;
  #extensions;

  /**
   * @param {HTMLTextAreaElement} area
   * @param {keyof LANGUAGES} language
   * @param {() => void} onEdit
   */
  constructor(area, language, onEdit) {
    this.#extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      indentOnInput(),
      keymap.of(KEYS),
      StreamLanguage.define(LANGUAGES[language]),
      syntaxHighlighting(COLOURS),
      THEME,
      faultMarks,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ id: area.id, "aria-label": area.getAttribute("aria-label") ?? "", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      // The page opens a dropped file itself, as foreign code.
      EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
    ];
    const hadFocus = document.activeElement === area;
    const host = Object.assign(document.createElement("div"), { className: "code-field" });
    // In a shadow root CodeMirror adopts its style sheets. Elsewhere it adds a <style>, which the page's policy forbids.
    const root = host.attachShadow({ mode: "open" });
    const selection = hadFocus ? { anchor: area.selectionStart, head: area.selectionEnd } : undefined;
    this.#view = new EditorView({ root, parent: root, doc: area.value, selection, extensions: this.#extensions });
    area.replaceWith(host);
    if (hadFocus) this.#view.focus();
  }

  get value() {
    return this.#view.state.doc.toString();
  }

  /** The history starts afresh, so that undoing cannot bring foreign code back without its notice. */
  set value(doc) {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
  }

  /** @param {Fault | undefined} fault */
  mark(fault) {
    const view = this.#view;
    view.dispatch({ effects: setFault.of(fault) });
    // Someone who is typing keeps their place.
    if (!fault?.line || view.hasFocus) return;
    const { from } = view.state.doc.line(Math.min(fault.line, view.state.doc.lines));
    view.requestMeasure({ read: () => view.lineBlockAt(from).top, write: (top) => (view.scrollDOM.scrollTop = top - 2 * view.defaultLineHeight) });
  }
}

/**
 * The first mistake in the code's syntax. The code is only read.
 * @param {string} code
 * @returns {Fault | undefined}
 */
export function syntaxFault(code) {
  try {
    parse(code, { ecmaVersion: "latest" });
    return undefined;
  } catch (error) {
    const { message, loc } = /** @type {Error & {loc?: {line: number}}} */ (error);
    return { line: loc?.line, message: `SyntaxError: ${message.replace(/ \(\d+:\d+\)$/, "")}` };
  }
}
