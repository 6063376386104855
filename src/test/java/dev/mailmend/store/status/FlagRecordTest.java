package dev.mailmend.store.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.store.Flags;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlagRecordTest {
  @TempDir Path dir;

  /** An empty sender stands for an eml file, and ~ for a line end. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      -     | X-Mozilla-Status: 0001~Received: x~X-Status: D | \\Seen
      -     | Status: RO~Received: x~X-Mozilla-Status: 0004 | \\Flagged
      -     | To: a~Status: RO | \\Seen
      1@xxx | X-Gmail-Labels: Inbox,Unread~X-Mozilla-Status: 0009~Status: RO | ''
      a@b   | X-Mozilla-Status: 0009~To: a~Status: O~Lines: 3 | ''
      a@b   | X-Mozilla-Status: 0001~X-Status: D~To: a | \\Seen
      a@b   | Received: x~X-Mozilla-Status: 0009~X-Gmail-Labels: Starred | ''
      a@b   | X-Status: D~To: a~X-Evolution: 00000002-0019 | \\Answered \\Flagged \\Seen
      a@b   | X-Evolution: 0000000a-0044; flags="$Labelwork,junk"; tags=a | $Labelwork \\Draft junk
      a@b   | X-Keywords: \\Deleted \\Inbox a(b | \\Inbox a(b
            | X-Mozilla-Status: 0003~To: a~Status: O | \\Answered \\Seen
            | Status: RO~X-Status: FD | \\Flagged \\Seen
      1@xxx | X-Gmail-Labels: Posteingang,Ungelesen,Markiert | \\Flagged
      1@xxx | X-Gmail-Labels: Boîte de réception,Non lus | ''
      1@xxx | X-Gmail-Labels: Borradores,Abierto | \\Draft \\Seen
      1@xxx | X-Gmail-Labels: Inbox,Ongelezen,Met ster | \\Flagged
      1@xxx | X-Gmail-Labels: Inbox,Opened,Favoris | \\Seen
      """)
  void takesTheLastStoresRecord(String sender, String header, String flags) {
    byte[] head = bytes(header);
    Flags read =
        sender == null
            ? FlagRecord.inFile(head)
            : FlagRecord.inMbox(
                new StoreFields(head), "From " + sender + " Thu Aug 22 12:36:23 2002\n");
    assertThat(read).hasToString(flags);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Status: RO",
        "X-Mozilla-Status: 0009",
        "X-Gmail-Labels: Starred",
        "X-Evolution: 1-0012"
      })
  void staleFieldsDoNotOutliveACopyToAnMbox(String stale) throws IOException {
    String message = "To: a\n" + stale + "\n\nbody\n";
    Stores.write(
        Format.MBOX, dir.resolve("out"), Stores.mail(message, ""), Stores.mail(message, "\\Draft"));
    assertThat(Stores.read(Format.MBOX, dir.resolve("out")).flags()).containsExactly("", "\\Draft");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Sent,"Müller, Anna",Büro (alt) | Sent/Müller, Anna/Büro (alt)
      =?UTF-8?Q?Sent,"M=C3=BCller,_Anna",Starred?= | Sent/Müller, Anna
      =?ISO-8859-1?Q?Posteingang,Ge=F6ffnet,Kategorie_Foren?= | Inbox
      Messages archivés,Ouvert,Catégorie\u00A0: Forums | Messages archivés
      """)
  void labelsSurviveEveryProfile(String labels, String folders) throws IOException {
    for (Profile profile : Profile.values()) {
      ByteArrayOutputStream mended = new ByteArrayOutputStream();
      Mender.builder()
          .profile(profile)
          .build()
          .mend(new ByteArrayInputStream(bytes("X-Gmail-Labels: " + labels)), mended);
      assertThat(GmailLabels.folders(new StoreFields(mended.toByteArray()), false))
          .containsExactly(folders.split("/"));
    }
  }

  private static byte[] bytes(String header) {
    return (header.replace('~', '\n') + "\n\nbody\n").getBytes(UTF_8);
  }
}
