export const ORIGIN: string;
export const ROUTES: number;
export const SESSIONS: Map<string, { id: number; name: string }>;
export const LIST: { id: number; name: string; price: number; inStock: boolean }[];
export function sink(entry: object): void;
export function ready(port: number): void;
