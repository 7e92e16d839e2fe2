// How timers differ between runtimes.

/** Keeps `timer` from holding the process open. On workerd a timer may be a plain number, and holds nothing open. */
export function unref(timer: NodeJS.Timeout): NodeJS.Timeout {
  if (typeof timer === "object") timer.unref();
  return timer;
}

/** Whether one timer can serve several requests. workerd cancels a timer when the request that set it ends. */
export function canShareTimers(): boolean {
  return (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent !== "Cloudflare-Workers";
}
