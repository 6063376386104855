package dev.mailmend.store.imap.roles;

import dev.mailmend.store.Folder.Role;
import dev.mailmend.store.imap.protocol.Mailbox;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The names that mail clients and servers give to special folders. Words that may well name a
 * folder of the user's own, such as Bin, or that mean trash in one program and junk in another, are
 * left out: servers empty those two folders by themselves.
 */
final class WellKnownNames {
  private static final String SENT =
      """
      Sent, Sent Items, Sent Messages, Sent Mail, Gesendet, Gesendete Elemente, Gesendete Objekte,
      Envoyés, Éléments envoyés, Messages envoyés, Enviados, Enviadas, Elementos enviados,
      Itens enviados, Inviata, Inviati, Posta inviata, Verzonden, Verzonden items,
      Verzonden berichten, Skickat, Sendt, Sendt post, Lähetetyt, Wysłane, Elementy wysłane,
      Odeslané, Odeslaná pošta, Gönderilmiş Öğeler, Отправленные, Надіслані, 已发送, 已发送邮件,
      已傳送, 寄件備份, 送信済み, 送信済みアイテム, 送信済みメール, 보낸 편지함""";

  private static final String DRAFTS =
      """
      Drafts, Draft, Entwürfe, Brouillons, Borradores, Rascunhos, Bozze, Concepten, Utkast, Kladd,
      Kladder, Luonnokset, Kopie robocze, Wersje robocze, Koncepty, Taslaklar, Черновики, Чернетки,
      草稿, 草稿箱, 草稿匣, 下書き, 임시 보관함""";

  private static final String TRASH =
      """
      Trash, Deleted Items, Deleted Messages, Papierkorb, Gelöscht, Gelöschte Elemente,
      Gelöschte Objekte, Corbeille, Éléments supprimés, Papelera, Elementos eliminados, Lixeira,
      Itens excluídos, Cestino, Posta eliminata, Prullenbak, Verwijderde items, Papperskorg,
      Borttagna objekt, Papirkurv, Slettet post, Slettede elementer, Roskakori, Poistetut, Kosz,
      Elementy usunięte, Koš, Odstraněná pošta, Çöp Kutusu, Silinmiş Öğeler, Корзина, Удаленные,
      Удалённые, Кошик, Видалені, 已删除, 已删除邮件, 垃圾桶, 刪除的郵件,
      ごみ箱, ゴミ箱, 削除済みアイテム, 지운 편지함, 휴지통""";

  private static final String JUNK =
      """
      Junk, Spam, Junk Email, Junk E-mail, Junk Mail, Bulk Mail, Junk-E-Mail, Courrier indésirable,
      Indésirables, Pourriels, Correo no deseado, Lixo eletrônico, Posta indesiderata,
      Ongewenste e-mail, Skräppost, Uønsket post, Søppelpost, Roskaposti, Wiadomości-śmieci,
      Nevyžádaná pošta, İstenmeyen, Спам, Нежелательная почта, 垃圾邮件, 垃圾郵件, 迷惑メール, 스팸 편지함,
      정크 메일""";

  private static final String ARCHIVE =
      """
      Archive, Archives, Archiv, Archivo, Arquivo, Archivio, Archiwum, Arşiv, Архив, Архів, 归档,
      封存, アーカイブ, 보관함""";

  private static final Map<String, Role> ROLES =
      byName(
          Map.of(
              Role.SENT, SENT,
              Role.DRAFTS, DRAFTS,
              Role.TRASH, TRASH,
              Role.JUNK, JUNK,
              Role.ARCHIVE, ARCHIVE));

  private WellKnownNames() {}

  /** Only a folder at the top, or directly under the INBOX, has a role by its name. */
  static @Nullable Role roleOf(List<String> path) {
    boolean atTop =
        path.size() == 1 || (path.size() == 2 && path.get(0).equalsIgnoreCase(Mailbox.INBOX));
    return atTop ? ROLES.get(fold(path.get(path.size() - 1))) : null;
  }

  private static Map<String, Role> byName(Map<Role, String> lists) {
    Map<String, Role> roles = new HashMap<>();
    lists.forEach(
        (role, names) -> List.of(names.split(",\\s+", -1)).forEach(n -> roles.put(fold(n), role)));
    return Map.copyOf(roles);
  }

  /** Apple's programs write accents apart, and Japanese ones may write kana in half width. */
  private static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }
}
