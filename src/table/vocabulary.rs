//! The usual words for a column in English, German, French, Spanish, Portuguese, Italian, Russian, Chinese and Japanese.

use super::Role;
use crate::job::keys::Key;
use crate::job::setting::Address;
use crate::units::Load;
use crate::units::display::{narrow, slug};
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq)]
enum Sense {
    Load(Load),
    Key(Key),
    /// Of the cut, the spindle or the feed. Only its unit can say which.
    Speed,
    /// For each turn or each minute. Only its unit can say which.
    FeedRate,
    Material,
    Time,
}

/// Phrases as [`essence`] leaves them, a language to a line.
const PHRASES: [(Sense, &str); 16] = [
    (
        Sense::Load(Load::Thrust),
        "thrust, thrust force, axial force, feed force, axial load, \
        vorschubkraft, axialkraft, bohrkraft, schubkraft, \
        poussee, effort axial, force axiale, effort avance, force avance, effort poussee, force poussee, \
        empuje, fuerza axial, fuerza avance, fuerza empuje, \
        forca axial, forca avanco, empuxo, \
        spinta, forza assiale, spinta assiale, forza avanzamento, forza spinta, forza penetrazione, \
        осевая сила, осевое усилие, сила подачи, усилие подачи, осевая сила резания, \
        轴向力, 軸向力, 推力, 进给力, 钻削力, \
        スラスト, スラスト力, スラスト荷重, 送り分力",
    ),
    (
        Sense::Load(Load::Torque),
        "torque, cutting torque, spindle torque, \
        drehmoment, bohrmoment, schnittmoment, torsionsmoment, moment, \
        couple, couple coupe, \
        par, par torsor, par corte, par torsion, momento, momento torsor, \
        momento torcor, momento torcao, binario, \
        coppia, coppia taglio, momento torcente, \
        крутящий момент, момент, момент резания, мкр, \
        扭矩, 转矩, 扭力, \
        トルク, 切削トルク",
    ),
    (
        Sense::Key(Key::Diameter),
        "diameter, dia, drill size, tool size, \
        durchmesser, bohrerdurchmesser, werkzeugdurchmesser, bohrungsdurchmesser, nenndurchmesser, \
        diametre, diametro, diametro punta, диаметр, \
        直径, 直徑, 钻头直径, 刀具直径, 孔径, \
        ドリル径, ドリル直径, 工具径, 穴径",
    ),
    (
        Sense::Key(Key::Feed),
        "feed, vorschub, vorschub umdrehung, \
        avance, avance par tour, avance vuelta, avance revolucion, \
        avanco, avanco volta, avanco rotacao, avanzamento, avanzamento giro, \
        подача, подача оборот, 进给量, 进给, 每转进给量, 進給量, 送り, 送り量",
    ),
    (
        Sense::FeedRate,
        "feed rate, feed speed, feed velocity, vorschubgeschwindigkeit, vitesse avance, \
        velocidad avance, velocidade avanco, velocita avanzamento, минутная подача, скорость подачи, \
        进给速度, 进给率, 送り速度",
    ),
    (
        Sense::Key(Key::CuttingSpeed),
        "cutting speed, cutting velocity, schnittgeschwindigkeit, vitesse coupe, \
        velocidad corte, velocidade corte, velocita taglio, скорость резания, 切削速度, 钻削速度, 周速",
    ),
    (
        Sense::Key(Key::SpindleSpeed),
        "spindle speed, rotation speed, rpm, spindle rpm, drehzahl, spindeldrehzahl, \
        vitesse rotation, frequence rotation, vitesse broche, \
        revoluciones, velocidad giro, velocidad rotacion, velocidad husillo, rotacao, velocidade rotacao, \
        giri, numero giri, velocita rotazione, velocita mandrino, \
        частота вращения, частота вращения шпинделя, обороты, число оборотов, \
        转速, 主轴转速, 轉速, 回転数, 回転速度, 主軸回転数",
    ),
    (Sense::Speed, "speed, velocity, geschwindigkeit, vitesse, velocidad, velocidade, velocita, скорость, 速度"),
    (
        Sense::Key(Key::PointAngle),
        "point angle, tip angle, spitzenwinkel, angle pointe, angle sommet, \
        angulo punta, angulo ponta, angolo punta, angolo vertice, угол при вершине, 顶角, 锋角, 先端角",
    ),
    (
        Sense::Key(Key::HelixAngle),
        "helix angle, drallwinkel, spiralwinkel, angle helice, angulo helice, \
        angolo elica, угол наклона канавки, угол наклона винтовой канавки, 螺旋角, ねじれ角",
    ),
    (
        Sense::Key(Key::WebThickness),
        "web thickness, core diameter, kerndicke, kerndurchmesser, epaisseur ame, \
        espesor alma, espessura alma, spessore nocciolo, толщина сердцевины, 芯厚, 钻芯厚度, 心厚",
    ),
    (
        Sense::Key(Key::PilotDiameter),
        "pilot hole, pilot hole diameter, vorbohrung, vorbohrdurchmesser, \
        avant trou, diametre avant trou, agujero previo, pre furo, preforo, \
        диаметр предварительного отверстия, 预孔直径, 底孔直径, 下穴径",
    ),
    (Sense::Key(Key::Hardness), "harte, haerte, durete, dureza, durezza, твердость, 硬度, 硬さ"),
    (
        Sense::Key(Key::FlankWear),
        "flank wear, freiflachenverschleiss, verschleissmarkenbreite, usure depouille, \
        desgaste flanco, usura fianco, износ задней поверхности, 后刀面磨损, 逃げ面摩耗",
    ),
    (
        Sense::Material,
        "workpiece, workpiece material, work material, alloy, metal, werkstoff, werkstuckwerkstoff, \
        materiau, matiere, material pieza, material peca, materiale, материал, обрабатываемый материал, \
        材料, 工件材料, 被削材",
    ),
    (
        Sense::Time,
        "time, timestamp, datetime, seconds, zeit, messzeit, uhrzeit, zeitstempel, temps, heure, tiempo, \
        hora, tempo, время, 时间, 時間, 時刻",
    ),
];

static SENSES: LazyLock<Vec<(&str, Sense)>> = LazyLock::new(|| {
    PHRASES.into_iter().flat_map(|(sense, phrases)| phrases.split(", ").map(move |phrase| (phrase, sense))).collect()
});

/// Words that leave a name's meaning as it is.
const FILLERS: &str = "of the per mean average avg measured steady drill drilling tool \
    der des pro je mittlere mittleres mittlerer mittelwert gemessene \
    de du d la le l a au en moyen moyenne mesure mesuree foret outil percage \
    del por medio media broca herramienta taladrado do da ferramenta furacao \
    di dell della al utensile foratura на по средняя средний среднее сверла сверления";

fn unaccented(letter: char) -> char {
    const GROUPS: [(&str, char); 8] = [
        ("àáâãä", 'a'),
        ("ç", 'c'),
        ("èéêë", 'e'),
        ("ìíîï", 'i'),
        ("ñ", 'n'),
        ("òóôõö", 'o'),
        ("ùúûü", 'u'),
        ("ё", 'е'),
    ];
    GROUPS.iter().find(|(accented, _)| accented.contains(letter)).map_or(letter, |(_, plain)| *plain)
}

/// A name's words without case, accents or fillers. A symbol that is joined to a Chinese word stands apart.
fn essence(name: &str) -> Vec<String> {
    static EACH_FILLER: LazyLock<Vec<&str>> = LazyLock::new(|| FILLERS.split(' ').collect());
    let (mut spaced, mut was_wide) = (String::new(), false);
    for letter in slug(&narrow(name)).replace('ß', "ss").replace("平均", "").chars() {
        let is_wide = letter >= '\u{2e80}';
        spaced.extend((std::mem::replace(&mut was_wide, is_wide) != is_wide).then_some('_'));
        spaced.push(unaccented(letter));
    }
    let is_kept = |word: &&str| !word.is_empty() && !EACH_FILLER.contains(word);
    spaced.split(['_', '.']).filter(is_kept).map(str::to_owned).collect()
}

impl Sense {
    fn roles(self) -> Vec<Role> {
        let key = |key: Key| Role::Key(Address::Number(key.of(0)));
        match self {
            Self::Load(load) => vec![Role::Load(load)],
            Self::Key(own) => vec![key(own)],
            Self::Speed => vec![key(Key::CuttingSpeed), key(Key::SpindleSpeed)],
            Self::FeedRate => vec![key(Key::Feed)],
            Self::Material => vec![Role::Key(Address::Material(None))],
            Self::Time => Vec::new(),
        }
    }

    /// Whether `word` is a symbol that textbooks use for it.
    fn has_symbol(self, word: &str) -> bool {
        let local: &[&str] = match self {
            Self::Load(Load::Thrust) => &["p", "po", "p0", "px", "pz", "ро", "р0", "рос", "р", "ft"],
            Self::Load(Load::Torque) => &["mt", "mk", "mkp", "мкр", "мк", "м", "c"],
            Self::Key(Key::Feed) | Self::FeedRate => &["s", "so", "s0", "sм", "va"],
            Self::Key(Key::SpindleSpeed) => &["s"],
            Self::Key(Key::PointAngle) => &["σ", "2φ", "2p"],
            Self::Time => &["t"],
            _ => &[],
        };
        local.contains(&word) || Role::meanings(word, &[]).iter().any(|role| self.roles().contains(role))
    }
}

/// The whole name must be known, since `torque limit` is no torque. A symbol may stand before it or after it.
fn sense(name: &str) -> Option<Sense> {
    let words = essence(name);
    let of_phrase = |words: &[String]| {
        let phrase = words.join(" ");
        SENSES.iter().find(|(known, _)| *known == phrase).map(|(_, sense)| *sense)
    };
    let with_symbol = |(symbol, rest): (&String, &[String])| of_phrase(rest).filter(|sense| sense.has_symbol(symbol));
    let with_fillers = || of_phrase(&[slug(name).replace('_', " ")]);
    of_phrase(&words)
        .or_else(|| words.split_last().and_then(with_symbol))
        .or_else(|| words.split_first().and_then(with_symbol))
        .or_else(with_fillers)
}

/// What a column of this name may hold, and whether it takes a unit to be sure.
pub fn meanings(name: &str) -> (Vec<Role>, bool) {
    sense(name).map_or((Vec::new(), false), |sense| (sense.roles(), matches!(sense, Sense::Speed | Sense::FeedRate)))
}

pub fn is_time(name: &str) -> bool {
    sense(name) == Some(Sense::Time)
}

pub fn is_known(name: &str) -> bool {
    sense(name).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_phrase_can_be_found_and_has_one_sense() {
        for (own, phrases) in PHRASES {
            phrases.split(", ").for_each(|phrase| assert!(sense(phrase) == Some(own), "{phrase}"));
        }
    }

    #[test]
    fn a_known_word_in_a_longer_name_is_not_enough() {
        for name in ["Torque limit", "max. Drehmoment", "Shank diameter", "Fuerza radial", "Thrust Fx", "最大扭矩"]
        {
            assert!(!is_known(name), "{name}");
        }
    }
}
