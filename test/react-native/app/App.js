import { Platform, Text, View } from "react-native";
import { ActionSheet } from "./src/ios/ActionSheet";
import { Keys } from "./Keys";
import { Toast } from "./src/android/Toast";

const isAndroid = Platform.OS === "android";
export const Notice = isAndroid ? Toast : ActionSheet;
export const keys = new Keys();

export const App = () => (
  <View>
    {/* @platform ios */}
    <Text>ONLY_IOS: swipe to go back</Text>
    <Notice />
  </View>
);
