/** What went wrong, with the control and the line at fault where the server knows them. */
export class Refusal extends Error {
  constructor({ message, field = null, line = null, remedies = [], status = null }) {
    super(message);
    Object.assign(this, { field, line, remedies, status });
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
  const { error } = await response.json().catch(() => fallback);
  throw new Refusal({ ...error, status: response.status });
}

export const get = async (path) => (await request(path)).json();

export async function post(path, body, signal) {
  return (await request(path, { method: "POST", body, signal })).json();
}

/** A form of the given fields. A list repeats its field. */
export function formOf(fields) {
  const data = new FormData();
  for (const [field, values] of Object.entries(fields)) {
    for (const value of [values].flat()) data.append(field, value);
  }
  return data;
}
