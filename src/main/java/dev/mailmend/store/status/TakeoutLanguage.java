package dev.mailmend.store.status;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What Takeout calls Gmail's own labels in the language of the account. */
record TakeoutLanguage(Map<String, Meaning> names, String category) {
  /** The columns of the table, but for its last, which has how a category's label starts. */
  enum Meaning {
    INBOX,
    UNREAD,
    STARRED,
    DRAFTS,
    OTHER_STATE,
    OTHER_FOLDER
  }

  private static final List<TakeoutLanguage> ALL =
      """
      inbox|unread|starred|drafts,draft|opened,important|sent,archived|category
      posteingang|ungelesen|markiert|entwürfe,entwurf|geöffnet,wichtig|gesendet,archiviert|kategorie
      boîte de réception|non lus,non lu|favoris,suivis,messages suivis|brouillons,brouillon|\
      ouvert,ouverts,important,importants|envoyé,messages envoyés,archivés,messages archivés|catégorie
      recibidos|no leídos,no leído|destacados,destacado|borradores,borrador|\
      abierto,abiertos,importante,importantes|enviados,archivados|categoría
      caixa de entrada|não lida,não lidas,não lido,não lidos|com estrela,marcadas com estrela|rascunhos,rascunho|\
      aberto,abertos,aberta,abertas,importante|enviado,enviados,arquivadas,arquivado|categoria
      posta in arrivo|da leggere,non letti,non letto|speciali|bozze,bozza|\
      aperto,aperti,importante,importanti|inviati,posta inviata,archiviati|categoria
      inbox,postvak in|ongelezen|met ster|concepten,concept|geopend,belangrijk|verzonden,gearchiveerd|categorie
      odebrane|nieprzeczytane|oznaczone gwiazdką|wersje robocze|otwarte,ważne|wysłane,zarchiwizowane|kategoria
      входящие|непрочитанные,непрочитанное|помеченные|черновики|открытые,открыто,важные,важное|отправленные|категория
      受信トレイ|未読|スター付き|下書き|開封済み,重要|送信済み,アーカイブ済み|カテゴリ
      收件箱|未读|已加星标|草稿|已打开,重要|已发邮件,已归档|类别
      """
          .lines()
          .map(TakeoutLanguage::parse)
          .toList();

  /**
   * The language that knows most of the labels, so that a user's own label is not taken for another
   * language's state.
   */
  static TakeoutLanguage of(List<String> labels) {
    TakeoutLanguage best = ALL.get(0);
    int most = 0;
    List<String> lower = labels.stream().map(label -> label.toLowerCase(Locale.ROOT)).toList();
    for (TakeoutLanguage language : ALL) {
      int known = 0;
      for (String label : lower) {
        known += language.names.containsKey(label) ? 1 : 0;
      }
      if (known > most) {
        best = language;
        most = known;
      }
    }
    return best;
  }

  Meaning meaning(String label) {
    String name = label.toLowerCase(Locale.ROOT);
    boolean isCategory =
        name.length() > category.length()
            && name.startsWith(category)
            && " :\u00A0\uFF1A".indexOf(name.charAt(category.length())) >= 0;
    return isCategory ? Meaning.OTHER_STATE : names.getOrDefault(name, Meaning.OTHER_FOLDER);
  }

  private static TakeoutLanguage parse(String row) {
    String[] columns = row.split("\\|", -1);
    Map<String, Meaning> names = new HashMap<>();
    int column = 0;
    for (Meaning meaning : Meaning.values()) {
      for (String name : columns[column++].split(",", -1)) {
        names.put(name, meaning);
      }
    }
    return new TakeoutLanguage(Map.copyOf(names), columns[columns.length - 1]);
  }
}
