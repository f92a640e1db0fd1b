// The round that is shown: what changed, the letter, the downloads, and proposals beside it.

import { board, setDivision } from "./board.js";
import { nextQuestion, pointAt, takeBoxes } from "./dividing.js";
import { bullets, button, byId, focusOn, fold, h, hint, input, saveFile, select } from "./dom.js";
import { errorBox, note } from "./parts.js";
import { edit, isSameQuestion, question } from "./question.js";
import { currentRound, differences, divisionOf, hasMoves, named, standing } from "./rounds.js";
import { ask, boxes, change, follower, redraw, show, showIn, state, typeIn, view } from "./store.js";
import { counted, WORDS } from "./words.js";

const MOST_MOVES_SHOWN = 200;

const followRound = follower("show", (shown) => {
  show({ shown: { ...shown, saved: currentRound().saved }, errors: { ...view.errors, saving: null } });
  if (view.isArriving) byId("result").scrollIntoView();
  view.isArriving = false;
}, 30);

/** A question that has changed since its round is saved as it stands, without a division. */
export async function save(kind) {
  if (kind === "fairposet" && !(await takeBoxes())) return;
  const round = currentRound();
  const isUndivided = kind === "fairposet" && !(round && isSameQuestion(round.question, question()));
  const { file, error } =
    await (isUndivided ? ask("save undivided", nextQuestion()) : ask("save", { ...standing(round), kind }));
  if (error && isUndivided) return pointAt(error);
  showIn("errors", "saving", error);
  if (error) return focusOn("saving-title");
  const name = (state().heading.title ?? "").replace(/[^\p{L}\p{N}\p{M}]+/gu, " ").trim().slice(0, 60);
  saveFile(file, `${name || "division"}.${kind}`);
}

function roundsView(round) {
  const { rounds, at } = state();
  const others = [...rounds.keys()].filter((index) => index !== at);
  if (!others.length) return null;
  const compared = others.includes(view.comparedWith) ? view.comparedWith
    : (others.findLast((index) => index < at) ?? others[0]);
  const { facts, moves } = differences(rounds[compared], round);
  const goBack = () => {
    view.comparedWith = at;
    change(`Went to round ${compared + 1}`,
      { at: compared, question: { ...rounds[compared].question, next: question().next } });
  };
  const choices = others.map((index) => [String(index), `round ${index + 1}`]);
  return h("section", { id: "changes", class: "card own" },
    h("h2", {}, `Round ${at + 1} of ${rounds.length}`),
    h("p", { class: "buttons" },
      h("label", { for: "compared" }, "Compared with"),
      select(choices, String(compared), (index) => show({ comparedWith: Number(index) }), { id: "compared" }),
      button(`Go to round ${compared + 1}`, goBack, { id: "go-back" }),
    ),
    bullets(facts),
    round.division && rounds[compared].division &&
      h("p", {}, moves.length ? `${counted(moves.length, "thing")} changed hands:` : "Nothing else changed hands."),
    h("div", { id: "moves" }, bullets(moves.slice(0, MOST_MOVES_SHOWN))),
  );
}

/** Both buttons read the box anew, so what is agreed is what stands in it. */
async function weigh(isAgreed) {
  const [round, text] = [currentRound(), boxes().proposal ?? ""];
  const { error, ...scored } = await ask("propose", { ...standing(round), text });
  view.errors.proposal = error;
  view.proposal = !error && !isAgreed && { ...scored, text, round };
  if (!error && isAgreed && round === currentRound()) setDivision("Agreed on the proposal",
    divisionOf(round.question, scored.division));
  redraw();
}

function proposalView(round) {
  const text = boxes().proposal;
  const scored = view.proposal?.text === text && view.proposal?.round === round && view.proposal;
  const quoted = (name) => (/[",\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  const whole = () => ["item,person",
    ...named(round).flatMap(([person, had]) => had.map((name) => `${quoted(name)},${quoted(person)}`))].join("\n");
  return fold("proposing", "Does someone propose a change?",
    h("div", { class: "own" },
      h("label", { for: "proposal" },
        "A thing, a comma and who is to get it, on each line. The rest stay where they are."),
      input(text, (typed) =>
        typeIn("proposal", typed), { tag: "textarea", id: "proposal", rows: 4, placeholder: "piano, Ann\ncar, Bo" }),
      h("p", { class: "buttons" },
        button("Score it", () => weigh(false), { class: "primary" }),
        button("Agree on this proposal", () => weigh(true)),
        !text && round.division &&
          button("Start from the result", () => (typeIn("proposal", whole()), focusOn("proposal"))),
      ),
      errorBox("proposal", view.errors.proposal),
      scored && [bullets(scored.moves), scored.notes.map((one) => note(one))],
    ),
    h("div", { id: "comparison", html: scored ? scored.comparison : "" }),
  );
}

function phasesTable(phases = []) {
  const row = (tag) => (cells) => h("tr", {}, cells.map((text) => h(tag, {}, text)));
  return h("table", { id: "phases" }, h("thead", {}, row("th")(["Phase", "Seconds", "Work", "Value", "Bound"])),
    h("tbody", {}, phases.map(row("td"))));
}

export function result() {
  const round = currentRound();
  followRound([round, state().heading], round && (() => standing(round)));
  document.title = state().heading.title || "fairposet: divide things fairly";
  if (!round) return null;
  const shown = view.shown?.saved === round.saved ? view.shown : {};
  const useOwn = () => edit("People are now judged by their own lists", { judged: "own" });
  const download = ([kind, words]) =>
    button(`${words} (.${kind})`, () => save(kind), { "data-kind": kind, class: kind === "html" && "primary" });
  const card = (content) => h("div", { class: "card folded" }, content);
  return h("section", { id: "result", tabindex: "-1", "aria-label": "Result" },
    h("div", { class: "own" },
      !isSameQuestion(round.question, question()) && h("p", { id: "outdated", class: "note" },
        "You have changed the question since this round. Choose Divide to bring it up to date."),
      round.verdict && h("p", { id: "verdict", class: "note" }, round.verdict),
      shown.offers_own && question().judged !== "own" && h("p", { class: "note" },
        "Two people would both gain by a swap, since this division does not go by their own lists. ",
          button("Judge each by their own list", useOwn)),
      round.notes.map((one) => note(one)),
      errorBox("result", shown.error),
    ),
    roundsView(round),
    round.division && card(fold("adjusting", "Adjust by hand",
      h("div", { class: "own" }, board(round, shown.figures)),
      hasMoves(round) && shown.comparison &&
        fold("against", "Compare with the division before the moves", h("div", { html: shown.comparison })),
    )),
    shown.report ? h("div", { id: "report", class: "card", html: shown.report })
      : !shown.saved && h("p", { class: "own" }, "Writing the letter…"),
    h("section", { id: "saving", class: "card own" },
      h("h2", { id: "saving-title", tabindex: "-1" }, "Save and send"),
      h("p", { class: "buttons" }, WORDS.downloads.map(download)),
      hint("The letter is for everyone. The question holds every list, and opens here again."),
      errorBox("saving", view.errors.saving),
    ),
    card(proposalView(round)),
    card(fold("running", "How the search went", h("div", { class: "own" }, phasesTable(shown.phases)))),
  );
}
