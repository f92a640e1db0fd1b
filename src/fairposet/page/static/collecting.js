// The ballot going out, and files and lists coming in.

import { byId, saveFile, unfold } from "./dom.js";
import { attempt } from "./errors.js";
import { preferOwnRankings, requireSurePeople, takePeopleFile } from "./people.js";
import { settlePreview } from "./preview.js";
import { form, formData, sources } from "./question.js";
import { formOf, post, Refusal, request } from "./server.js";
import { openQuestion } from "./session.js";

const { preferences, values } = sources;

async function place(added) {
  const isTyped = !preferences.files.length && !preferences.isEmpty;
  const held = isTyped ? [new File([preferences.area.value], "typed.txt")] : preferences.files;
  const files = [...held, ...added];
  const places = await post("sort", formOf({ held, added }));
  if ("question" in places) return openQuestion(files[places.question]);
  // What said how to read the earlier files would misread these.
  const stays = (file) => places.preferences.some((index) => files[index].name === file.name);
  if (held.length && !held.some(stays)) {
    for (const field of ["format", "name", "sheet"]) form.elements[field].value = "";
    byId("own").checked = byId("stay").checked = false;
  }
  if ("values" in places) {
    values.use([files[places.values]]);
    unfold(values.area);
  }
  preferences.use(places.preferences.map((index) => files[index]));
  if ("people" in places) await takePeopleFile(files[places.people]);
  await settlePreview();
  await preferOwnRankings();
  await settlePreview();
}

// One after another, so that a second drop sees what the first one left.
let placing = Promise.resolve();
preferences.take = (added) => (placing = placing.catch(() => {}).then(() => place(added)));

export const filesPlaced = () => placing.catch(() => {});

// A name and a colon, with a sign of order after them.
const LIST_START = /^("(?:[^"]|"")+"|[^:>="]+):\s.*[>=]/;

/** A file for each list. Mail programs break long lines, and people add greetings around them. */
function pastedLists(text) {
  const lists = [];
  let isInAList = false;
  for (const line of text.split("\n").map((each) => each.trim())) {
    const isInAName = isInAList && lists.at(-1).lines.join().split('"').length % 2 === 0;
    const person = !isInAName && line.match(LIST_START)?.[1];
    if (person) lists.push({ person, lines: [line] });
    else if (line && isInAList) lists.at(-1).lines.push(line);
    isInAList = Boolean(person || (line && isInAList));
  }
  const fileName = (person) => `${person.replace(/["/\\]/g, "")} (pasted).txt`;
  return lists.map(({ person, lines }) => new File([lines.join(" ")], fileName(person)));
}

byId("take-pasted").addEventListener("click", ({ target }) => {
  attempt(target, "pasted", async () => {
    const lists = pastedLists(byId("pasted").value);
    if (!lists.length) {
      throw new Refusal({ message: "A list starts with a name, as in Ann: piano > sofa > lamp." });
    }
    await preferences.take(lists);
    byId("pasted").value = "";
  });
});

byId("ballot").addEventListener("click", ({ target }) => {
  attempt(target, "ballot", async () => {
    await Promise.all([settlePreview(), requireSurePeople()]);
    const response = await request("ballot", { method: "POST", body: formData() });
    saveFile(await response.blob(), "rank.html");
  });
});
