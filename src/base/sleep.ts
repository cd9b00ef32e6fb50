/** Resolves after the delay, or at once when the signal aborts. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve()
    const timer = setTimeout(wake, milliseconds)
    signal?.addEventListener('abort', wake)
    function wake(): void {
      clearTimeout(timer)
      signal?.removeEventListener('abort', wake)
      resolve()
    }
  })
}

/** Asks until there is an answer, the time is up or the signal aborts. */
export async function poll<T>(
  ask: () => T | Promise<T>,
  {timeout, every = 100, signal}: {timeout: number; every?: number; signal?: AbortSignal},
): Promise<T> {
  const deadline = steadyNow() + timeout
  let answer = await ask()
  while (!answer && steadyNow() < deadline && !signal?.aborted) {
    await sleep(every, signal)
    answer = await ask()
  }
  return answer
}

/** Milliseconds on a clock that nobody can set. */
function steadyNow(): number {
  return process.uptime() * 1000
}
