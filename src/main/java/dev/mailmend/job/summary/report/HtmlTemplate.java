package dev.mailmend.job.summary.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.content.Digests;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Objects;

/** The page around its data. Its Content-Security-Policy admits its own style and script alone. */
record HtmlTemplate(String head, String tail) {
  private static final String DATA = "{{data}}";

  static HtmlTemplate load() throws IOException {
    String page = inline(inline(resource("report.html"), "report.css"), "report.js");
    int data = page.indexOf(DATA);
    return new HtmlTemplate(page.substring(0, data), page.substring(data + DATA.length()));
  }

  private static String inline(String page, String name) throws IOException {
    String text = resource(name);
    String hash = Base64.getEncoder().encodeToString(Digests.sha256().digest(text.getBytes(UTF_8)));
    return page.replace("{{hash of " + name + "}}", hash).replace("{{" + name + "}}", text);
  }

  /** A browser turns CRLF into LF before it hashes. */
  private static String resource(String name) throws IOException {
    try (InputStream in =
        Objects.requireNonNull(HtmlTemplate.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }
}
