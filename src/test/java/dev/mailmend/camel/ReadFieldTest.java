package dev.mailmend.camel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.impl.DefaultCamelContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code mailmend:fields?read=NAME}. */
class ReadFieldTest {
  private static final CamelContext CAMEL = new DefaultCamelContext();
  private static final String MESSAGE =
      """
      DKIM-Signature: v=1; a=rsa-sha256; d=example.org; s=s; h=from:subject; bh=AA==; b=AA==
      From: =?iso-8859-1?Q?J=F6rg?= <j@example.org>
      Subject: =?iso-8859-1?Q?Gr=FC?=
       =?iso-8859-1?Q?=DFe?=
      Date: Tue, 3 Mar 2009 10:15:00 +0100
      Message-ID: <1@example.org>
      List-Id: Developers
       <dev.example.org>
      X-Tag: first
      X-Tag: second
      Content-Type: text/plain; charset=utf-8

      X-Body: no field
      """;

  @BeforeAll
  static void start() {
    CAMEL.start();
  }

  @AfterAll
  static void stop() {
    CAMEL.stop();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          subject      | Grüße
          From         | Jörg <j@example.org>
          Date         | Tue, 3 Mar 2009 10:15:00 +0100
          Message-ID   | <1@example.org>
          List-Id      | Developers <dev.example.org>
          X-Tag        | first
          Content-Type | text/plain; charset=utf-8
          X-Body       |
          """)
  void anyFieldIsReadAndTheMessageStaysAsItIs(String name, String text) {
    Exchange exchange = read(name);

    assertThat(exchange.getException()).isNull();
    assertThat(exchange.getProperty(MailProcessors.TEXT)).isEqualTo(text);
    assertThat(exchange.getMessage().getBody(byte[].class)).isEqualTo(MESSAGE.getBytes(ISO_8859_1));
    assertThat(exchange.getMessage().getHeaders()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-*", "To,Cc", "Subject:", "Subject&remove=X-Tag"})
  void anythingButOneNameIsRefused(String option) {
    assertThatThrownBy(() -> CAMEL.getEndpoint("mailmend:fields?read=" + option).createProducer())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("read");
  }

  private static Exchange read(String name) {
    return CAMEL
        .createProducerTemplate()
        .send(
            "mailmend:fields?read=" + name,
            exchange -> {
              exchange.setProperty(MailProcessors.TEXT, "from an earlier step");
              exchange.getMessage().setBody(new ByteArrayInputStream(MESSAGE.getBytes(ISO_8859_1)));
            });
  }
}
