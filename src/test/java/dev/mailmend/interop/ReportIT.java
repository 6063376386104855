package dev.mailmend.interop;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.FAULTY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReportIT {
  @TempDir Path dir;
  private Path report;
  private Chromium browser;

  @BeforeEach
  void start() throws IOException {
    report = dir.resolve("report.html");
    browser = new Chromium(dir);
  }

  @AfterEach
  void stop() throws IOException {
    browser.close();
    assertThat(browser.complaints()).isEmpty();
  }

  @Test
  void searchesAndFiltersOnAPhone() throws IOException {
    mailmend("check", "docs/sample.mbox", "--report", report).expect(1);
    browser.open(report, 360);

    assertThat(text("#status")).isEqualTo("1 to 4 of 4");
    assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo("true");
    enter("#search", "ОТЧЁТ");
    assertThat(text("#rows")).contains("Отчёт за прошлый квартал").doesNotContain("Müller");
    enter("#search", "");
    click("#views button:nth-child(3)");
    assertThat(text("#status")).isEqualTo("1 to 2 of 2");
    enter("#code", "split-character");
    assertThat(text("#status")).isEqualTo("No field matches.");
    click("#faults button");
    assertThat(text("#status")).isEqualTo("1 to 2 of 2");
  }

  @Test
  void leavesOutTheFieldsOfAPassThatNoLongerCounts() throws IOException {
    mailmend("check", "docs/sample.mbox", "--report", report).expect(1);
    Files.writeString(report, Files.readString(report).replaceFirst("\"pass\":0", "\"pass\":1"));
    browser.open(report, 1200);

    assertThat(text("#status")).startsWith("1 to 3 of 3");
  }

  @Test
  void showsMarkupAndDirectionControlsAsText() throws IOException {
    String markup = "</script><!--<img src=x onerror=document.title=1>{{data}}";
    Path folder = Files.createDirectories(dir.resolve("in/<img src=x>"));
    String subject = FAULTY + " " + markup + " =?UTF-8?Q?=E2=80=AEgpj?=";
    Files.writeString(folder.resolve("<img>.eml"), "Subject: " + subject + "\n\nbody\n");
    mailmend("check", dir.resolve("in"), "--report", report).expect(1);
    browser.open(report, 1200);

    assertThat(text("#rows .reads")).isEqualTo("Grüße " + markup + " \\u202egpj");
    assertThat(text("#rows td")).contains("<img src=x>", "<img>.eml");
    assertThat(browser.evaluate("document.images.length + document.title"))
        .isEqualTo("0mailmend report");
  }

  @Test
  void turnsTheReadingsThatArePickedIntoCorrections() throws IOException {
    Path in = Files.createDirectories(dir.resolve("in"));
    List<String> senders = List.of("=1+1@a.example", "=1+1@a.example", "\"b\"@b.example");
    for (int i = 0; i < senders.size(); i++) {
      String header = "From: %s\nMessage-ID: <%d\"x\"@a>\n".formatted(senders.get(i), i);
      Files.writeString(
          in.resolve(i + ".eml"), header + "Subject: <img> \u00e8\u00e0\n\n", ISO_8859_1);
    }
    mailmend("check", in, "--report", report).expect(1);
    browser.open(report, 360);
    assertThat(text("main > section h2")).isEqualTo("Doubtful guesses");
    assertThat(text(".sender h3")).isEqualTo("=1+1@a.example");
    assertThat(browser.evaluate("document.images.length + document.documentElement.scrollWidth"))
        .isEqualTo(browser.evaluate("document.documentElement.clientWidth"));

    List<String> picks =
        List.of(
            ".sender fieldset label:nth-of-type(2)",
            ".sender fieldset:nth-of-type(2) label",
            ".sender:nth-child(2) fieldset label:nth-of-type(2)");
    for (String pick : picks) {
      click(pick);
    }
    browser.download(node("#download") + ".click()", dir);

    Path corrections = dir.resolve("corrections.csv");
    assertThat(corrections).content(UTF_8).hasLineCount(4).contains("\"'=1+1@a.example\",");
    mailmend("run", "--in-place", in, "--profile", "utf8", "--corrections", corrections).expect(0);
    assertThat(text(picks.get(0) + " bdi")).isNotEqualTo(text(picks.get(1) + " bdi"));
    for (int i = 0; i < picks.size(); i++) {
      assertThat(in.resolve(i + ".eml"))
          .content(UTF_8)
          .contains("Subject: " + text(picks.get(i) + " bdi") + "\n");
    }
  }

  @Test
  void pagesThrough100000FindingsAndSaysWhatItLeftOut() throws Exception {
    Path archive = dir.resolve("many.mbox");
    try (Writer out = Files.newBufferedWriter(archive, ISO_8859_1)) {
      for (int i = 1; i <= 100_051; i++) {
        String subject = i <= 100_050 ? FAULTY + " n" + i + "." : "Grüße aus Köln";
        out.write("From a Tue Mar  3 10:15:00 2009\nSubject: " + subject + "\n\nbody\n\n");
      }
    }
    new Mailmend(dir).jvm("-Xmx32m").run("check", archive, "--report", report).expect(1);
    browser.open(report, 1200);

    assertThat(text("#alerts")).contains("leaves out the last 50 of 100,051 fields");
    assertThat(browser.evaluate("document.querySelectorAll('#rows tr').length")).isEqualTo("50");
    click("#next");
    assertThat(text("#status")).isEqualTo("51 to 100 of 100,001");
    enter("#search", "n99999.");
    assertThat(text("#rows .reads")).isEqualTo("Grüße n99999.");
    enter("#search", "köln");
    assertThat(text("#rows")).contains("charset-guessed");
  }

  private String text(String selector) throws IOException {
    return browser.evaluate(node(selector) + ".textContent");
  }

  private void click(String selector) throws IOException {
    browser.evaluate(node(selector) + ".click()");
  }

  private void enter(String selector, String value) throws IOException {
    browser.evaluate(node(selector) + ".value = '" + value + "'");
    browser.evaluate(
        "['input', 'change'].forEach(e => " + node(selector) + ".dispatchEvent(new Event(e)))");
  }

  private static String node(String selector) {
    return "document.querySelector('" + selector + "')";
  }
}
