// The parts of jose that the runtime uses. jose is an optional peer dependency. Bundlers follow this static
// import; for Node, scripts/link-runtime.mjs replaces this module with required.ts.
export {
  createLocalJWKSet,
  createRemoteJWKSet,
  decodeProtectedHeader,
  EncryptJWT,
  errors,
  jwtDecrypt,
  jwtVerify,
  SignJWT,
} from "jose";
