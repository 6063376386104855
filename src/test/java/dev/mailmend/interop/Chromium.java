package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;

/** A headless Chromium from PATH, driven by the DevTools protocol over a pipe. */
final class Chromium implements AutoCloseable {
  private static final String FLAGS =
      "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
          + " --disable-component-update --disable-sync --remote-debugging-pipe";

  private final Process process;
  private final Scanner replies;
  private final List<String> events = new ArrayList<>();
  private String session = "";
  private int lastId;

  Chromium(Path scratch) throws IOException {
    // Chromium refuses to start as root with its sandbox, and wants the pipe on 3 and 4.
    String sandbox = System.getProperty("user.name").equals("root") ? " --no-sandbox" : "";
    String command = "exec chromium " + FLAGS + sandbox + " --user-data-dir=\"$0\" 3<&0 4>&1 >&2";
    process =
        new ProcessBuilder("sh", "-c", command, scratch.resolve("profile").toString())
            .redirectError(scratch.resolve("chromium.log").toFile())
            .start();
    replies = new Scanner(process.getInputStream(), UTF_8).useDelimiter("\0");
    String target = member(call("Target.createTarget", "\"url\":\"about:blank\""), "targetId");
    String attach = "\"flatten\":true,\"targetId\":" + quote(target);
    session = ",\"sessionId\":" + quote(member(call("Target.attachToTarget", attach), "sessionId"));
    for (String domain : List.of("Page", "Log", "Runtime")) {
      call(domain + ".enable", "");
    }
  }

  void open(Path page, int width) throws IOException {
    call(
        "Emulation.setDeviceMetricsOverride",
        "\"width\":" + width + ",\"height\":800,\"deviceScaleFactor\":1,\"mobile\":false");
    events.clear();
    call("Page.navigate", "\"url\":" + quote(page.toUri().toString()));
    while (events.stream().noneMatch(event -> event.contains("Page.loadEventFired"))) {
      events.add(replies.next());
    }
    // That event may have been a late one of the blank page.
    String loaded =
        "new Promise(done => document.readyState == 'complete' ? done() : addEventListener('load', done))";
    call("Runtime.evaluate", "\"awaitPromise\":true,\"expression\":" + quote(loaded));
  }

  /** Evaluates an expression that starts a download, and waits until that is in the directory. */
  void download(String expression, Path directory) throws IOException {
    call(
        "Browser.setDownloadBehavior",
        "\"behavior\":\"allow\",\"downloadPath\":" + quote(directory.toString()));
    evaluate(expression);
    while (events.stream().noneMatch(event -> event.contains("\"state\":\"completed\""))) {
      events.add(replies.next());
    }
  }

  /** The value of a JavaScript expression, as text. */
  String evaluate(String expression) throws IOException {
    String reply = call("Runtime.evaluate", "\"expression\":" + quote(expression));
    if (reply.contains("\"exceptionDetails\"")) {
      throw new AssertionError(reply);
    }
    return member(reply, "value");
  }

  /** The page's exceptions, and the browser's own complaints, such as breaches of its policy. */
  List<String> complaints() {
    return events.stream()
        .filter(event -> event.contains("Log.entryAdded") || event.contains("exceptionThrown"))
        .toList();
  }

  /** Chromium ends with its pipe. */
  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }

  private String call(String method, String parameters) throws IOException {
    String start = "{\"id\":" + ++lastId + ",";
    String request = start + "\"method\":" + quote(method) + ",\"params\":{" + parameters + "}";
    process.getOutputStream().write((request + session + "}\0").getBytes(UTF_8));
    process.getOutputStream().flush();
    String reply = replies.next();
    for (; !reply.startsWith(start); reply = replies.next()) {
      events.add(reply);
    }
    return reply;
  }

  private static String member(String reply, String name) throws IOException {
    try (JsonParser json = new JsonFactory().createParser(reply)) {
      while (json.nextValue() != null) {
        if (name.equals(json.currentName())) {
          return json.getText();
        }
      }
    }
    return "";
  }

  private static String quote(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
