// burn will not start on an adapter without timestamp queries, though it needs them only to profile,
// which GF-Net never does. So in the solver's worker every adapter claims them, and no device is
// asked for them.

const FEATURE = "timestamp-query";

export function claimTimestamps() {
  const { prototype } = Reflect.get(globalThis, "GPUAdapter");
  const { requestDevice } = prototype;
  const features = Object.getOwnPropertyDescriptor(prototype, "features")?.get;
  Object.defineProperty(prototype, "features", {
    get() {
      return new Set([...(features?.call(this) ?? []), FEATURE]);
    },
  });
  /** @param {{ requiredFeatures?: string[] }} descriptor */
  prototype.requestDevice = function ({ requiredFeatures = [], ...rest } = {}) {
    const needed = requiredFeatures.filter((feature) => feature !== FEATURE);
    return requestDevice.call(this, { ...rest, requiredFeatures: needed });
  };
}
