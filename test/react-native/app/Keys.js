// @flow
export class Keys {
  /** @platform android */
  back(): string {
    return "ONLY_ANDROID: the back button";
  }
  buzz_native(): string {
    return "ONLY_NATIVE: a short buzz";
  }
}
