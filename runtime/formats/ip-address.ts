const MAPPED_IPV4 = /^::ffff:(?=\d+\.[\d.]+$)/i;

/** Unwraps an IPv4-mapped address: a dual-stack socket reports an IPv4 client as `::ffff:192.0.2.1`. */
export function plainAddress(address: string): string {
  return address.replace(MAPPED_IPV4, "");
}
