import { ActionSheetIOS, Button } from "react-native";

const open = () => ActionSheetIOS.showActionSheetWithOptions({ options: ["Save", "Cancel"] }, () => {});
export const ActionSheet = () => <Button title="ONLY_IOS: sheet" onPress={open} />;
