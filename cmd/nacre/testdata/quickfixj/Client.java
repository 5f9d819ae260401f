import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Map;
import quickfix.*;

/**
 * QuickFIX/J with all its validation on, driven a line at a time. Fields are separated by |.
 *
 * <pre>
 * logon SENDER TARGET HOST:PORT [SEQ]   with SEQ, as if nothing from that number on had arrived
 * send SENDER FIELDS
 * logout SENDER
 * </pre>
 *
 * It prints "SENDER MESSAGE" for each message that passes validation, "SENDER ready" once logged
 * on, and "error TEXT" for any Reject in either direction.
 */
public class Client extends ApplicationAdapter {
  public static void main(String[] args) throws Exception {
    Map<String, Initiator> initiators = new HashMap<>();
    var in = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = in.readLine()) != null; ) {
      String[] words = line.split(" ");
      switch (words[0]) {
        case "logon" -> initiators.put(words[1], logon(args[0], words));
        case "send" -> Session.sendToTarget(parse(words[2]), initiators.get(words[1]).getSessions().get(0));
        case "logout" -> initiators.remove(words[1]).stop();
        default -> throw new IllegalArgumentException(line);
      }
    }
    System.exit(0);
  }

  static Initiator logon(String dictionary, String[] words) throws Exception {
    var id = new SessionID("FIX.4.2", words[1], words[2]);
    String[] address = words[3].split(":");
    var settings = new SessionSettings();
    for (String setting : new String[] {
      "ConnectionType=initiator", "SocketConnectHost=" + address[0], "SocketConnectPort=" + address[1],
      "HeartBtInt=30", "ReconnectInterval=1", "NonStopSession=Y", "FileStorePath=quickfixj", "LogoutTimeout=30",
      "UseDataDictionary=Y", "DataDictionary=" + dictionary, "ValidateIncomingMessage=Y",
      "ValidateFieldsOutOfOrder=Y", "ValidateFieldsHaveValues=Y", "ValidateUserDefinedFields=Y", "AllowUnknownMsgFields=N",
    }) {
      settings.setString(id, setting.split("=")[0], setting.split("=")[1]);
    }
    var stores = new FileStoreFactory(settings);
    if (words.length > 4) {
      try (var store = (FileStore) stores.create(id)) {
        store.setNextTargetMsgSeqNum(Integer.parseInt(words[4]));
      }
    }
    var initiator = new SocketInitiator(new Client(), stores, settings, new SLF4JLogFactory(settings), new DefaultMessageFactory());
    initiator.start();
    return initiator;
  }

  static Message parse(String fields) {
    var message = new Message();
    for (String field : fields.split("\\|")) {
      String[] parts = field.split("=", 2);
      int tag = Integer.parseInt(parts[0]);
      FieldMap part = tag == 35 || tag == 50 || tag == 57 || tag == 115 || tag == 116 ? message.getHeader() : message;
      part.setString(tag, parts[1]);
    }
    return message;
  }

  static void print(String prefix, Object text) {
    System.out.println(prefix + " " + text.toString().replace('\001', '|'));
  }

  static void watch(Message message) {
    if (message.toString().contains("\00135=3\001")) {
      print("error", message);
    }
  }

  @Override public void onLogon(SessionID id) { print(id.getSenderCompID(), "ready"); }
  @Override public void fromApp(Message message, SessionID id) { print(id.getSenderCompID(), message); }
  @Override public void fromAdmin(Message message, SessionID id) { watch(message); }
  @Override public void toAdmin(Message message, SessionID id) { watch(message); }
}
