// Handles differences in timers between runtimes.

/**
 * Stops `timer` from keeping the process alive. On workerd a timer may be a plain number, which needs no
 * unref.
 */
export function unref(timer: NodeJS.Timeout): NodeJS.Timeout {
  if (typeof timer === "object") timer.unref();
  return timer;
}

/** Whether one timer can serve several requests. workerd cancels a timer when the request that set it ends. */
export function canShareTimers(): boolean {
  return (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent !== "Cloudflare-Workers";
}
