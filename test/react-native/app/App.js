import { Platform, Text, View } from "react-native";
import { ActionSheet } from "./ActionSheet";
import { Keys } from "./Keys";
import { Toast } from "./Toast";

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
