//! Hints about the language of a file, from the name of its exporter and from escaped text.
//!
//! One or two short names are too little to tell code pages apart. These hints then decide.

use encoding_rs::Encoding;

/// The languages that share a code page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Locale {
    // Of several hints, the last in this order wins: Japanese text also has Chinese characters.
    Western,
    CentralEuropean,
    Cyrillic,
    SimplifiedChinese,
    TraditionalChinese,
    Korean,
    Japanese,
}

/// Words in the header that name an exporter of one region, or a translated edition of one.
const EXPORTERS: [(Locale, &str); 7] = [
    (Locale::Western, "DEU ESP FRA GER ITA NED PTB SPA SWE"),
    (Locale::CentralEuropean, "CSY CZE HUN PLK POL"),
    (Locale::Cyrillic, "ASCON KOMPAS NANOCAD RENGA RUS UKR"),
    (Locale::SimplifiedChinese, "CAXA CHS GLODON PKPM SINOVATION"),
    (Locale::TraditionalChinese, "CHT"),
    (Locale::Korean, "KOR"),
    (Locale::Japanese, "GLOOBE JPN REBRO SCADEC TFAS"),
];

impl Locale {
    /// From the raw text of FILE_NAME.
    pub(crate) fn of_header(text: &[u8]) -> Option<Self> {
        let words = text.split(|byte| !byte.is_ascii_alphanumeric());
        let locales = words.filter_map(|word| {
            // In lower case, the short ones are also ordinary words and names.
            let is_word = |known: &str| match known.len() {
                3 => known.as_bytes() == word,
                _ => known.as_bytes().eq_ignore_ascii_case(word),
            };
            let mut exporters = EXPORTERS.iter();
            exporters.find(|(_, known)| known.split(' ').any(is_word))
        });
        locales.map(|&(locale, _)| locale).max()
    }

    /// From text whose characters are certain, since the file has them as escapes.
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        if text.is_ascii() {
            return None;
        }
        text.chars().filter_map(Self::of_character).max()
    }

    fn of_character(character: char) -> Option<Self> {
        Some(match character {
            // Other letters of Latin-1 are also in Central European text, or serve as signs.
            ..='\u{FF}' => return None,
            'č' | 'ě' | 'ř' | 'ů' | 'ą' | 'ę' | 'ł' | 'ś' | 'ż' | 'ő' | 'ű' => {
                Self::CentralEuropean
            }
            'А'..='я' => Self::Cyrillic,
            '\u{3041}'..='\u{30FA}' => Self::Japanese,
            '\u{4E00}'..='\u{9FFF}' => Self::SimplifiedChinese,
            '\u{AC00}'..='\u{D7A3}' => Self::Korean,
            _ => return None,
        })
    }

    /// The code page of Windows for these languages.
    pub(super) fn encoding(self) -> &'static Encoding {
        match self {
            Self::Western => encoding_rs::WINDOWS_1252,
            Self::CentralEuropean => encoding_rs::WINDOWS_1250,
            Self::Cyrillic => encoding_rs::WINDOWS_1251,
            Self::SimplifiedChinese => encoding_rs::GBK,
            Self::TraditionalChinese => encoding_rs::BIG5,
            Self::Korean => encoding_rs::EUC_KR,
            Self::Japanese => encoding_rs::SHIFT_JIS,
        }
    }
}
