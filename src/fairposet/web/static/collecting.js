// The ballot going out, and files and lists coming in.

import { byId, saveFile, unfold } from "./dom.js";
import { attempt } from "./errors.js";
import { requireSurePeople, takePeopleFile } from "./people.js";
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
    form.elements.format.value = "";
    form.elements.own.checked = false;
  }
  if ("values" in places) {
    values.use([files[places.values]]);
    unfold(values.area);
  }
  preferences.use(places.preferences.map((index) => files[index]));
  if ("people" in places) await takePeopleFile(files[places.people]);
  await settlePreview();
}

// One after another, so that a second drop sees what the first one left.
let placing = Promise.resolve();
preferences.take = (added) => (placing = placing.catch(() => {}).then(() => place(added)));

export const filesPlaced = () => placing.catch(() => {});

byId("take-pasted").addEventListener("click", ({ target }) => {
  attempt(target, "pasted", async () => {
    const text = byId("pasted").value.trim();
    if (!text) throw new Refusal({ message: "Paste a list first." });
    const isTaken = (name) => preferences.files.some((file) => file.name === name);
    let number = 1;
    while (isTaken(`pasted ${number}.txt`)) number += 1;
    await preferences.take([new File([text], `pasted ${number}.txt`)]);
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
