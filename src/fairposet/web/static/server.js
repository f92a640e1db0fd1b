/** What went wrong, with the control and the line at fault where the server knows them. */
export class Refusal extends Error {
  constructor({ message, field = null, line = null, remedies = [] }) {
    super(message);
    Object.assign(this, { field, line, remedies });
  }
}

export async function request(path, options = {}) {
  let response;
  try {
    response = await fetch(path, options);
  } catch {
    throw new Refusal({
      message:
        "fairposet does not answer. Start it again with “fairposet serve”, then try again. " +
        "What you typed is still here.",
    });
  }
  if (response.ok) return response;
  const fallback = { error: { message: `fairposet failed (${response.status}). Try again.` } };
  throw new Refusal((await response.json().catch(() => fallback)).error);
}

export const get = async (path) => (await request(path)).json();

export const post = async (path, body) => (await request(path, { method: "POST", body })).json();
