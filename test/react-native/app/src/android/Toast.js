import { Button, ToastAndroid } from "react-native";

export const Toast = () => (
  <Button title="ONLY_ANDROID: toast" onPress={() => ToastAndroid.show("Saved", ToastAndroid.SHORT)} />
);
