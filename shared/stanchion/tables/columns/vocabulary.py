"""The words by which laboratories name their channels, in the languages that Stanchion knows.

A column lists its words in English and German. Each word that has an entry in `_TRANSLATIONS` brings that entry with
it, so that no calculation needs a list of its own for French, Spanish, Italian, Polish or Chinese.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

Words = tuple[str, ...]

TIME = ("time", "zeit")
FORCE = ("force", "load", "kraft", "last")
TRAVEL = ("displacement", "extension", "stroke", "weg", "traverse", "deflection", "travel")
CYCLES = ("cycle", "zykl", "lastspiel", "lastwechsel")
STRAIN = ("strain", "dehnung", "dms")
MOMENT = ("moment", "torque")
ANGLE = ("angle", "rotation", "winkel")
VOLTAGE = ("voltage", "spannung")
CURRENT = ("current", "strom")
RESISTANCE = ("resist", "widerstand")
ACCELERATION = ("acc", "acceleration", "beschleunigung")

MACHINE = ("stroke", "traverse", "crosshead", "actuator", "piston", "kolben", "zylinder")
"""The parts of a testing machine, whose travel includes the frame."""

SENSORS = ("lvdt", "wa", "transducer", "aufnehmer", "taster", "dialgauge", "messuhr", "extensometer", "laser")
OTHER_MOVEMENTS = (("lateral", "horizontal"), ("sleeper",))
"""Each group marks a transducer that may not measure what its fellows do."""

SET_POINTS = ("soll", "command", "cmd", "setpoint", "target", "demand", "error", "fehler")

# The groups of an entry are: more English and German, French, Spanish, Italian, Polish, Chinese, and for some
# words Turkish, Portuguese and Japanese. Accents do not matter. A stem stands for all the words that start with it.
_TRANSLATIONS = {
    "time": "| temps | tiempo | tempo | czas godzina | 时间 時間 | zaman saat",
    "duration": "| durée | duración | durata | trwania | 时长",
    "force": "| effort | fuerza | forza | siła siły | 力 试验力 力值 拉力 压力 | kuvvet | força",
    "load": "belastung | charge | carga | carico | obciążenie | 载荷 荷载 负荷 荷重 負荷 載荷 | yük",
    "shear": "schub querkraft | cisaillement tranchant | cortante | taglio | ścinanie tnąca | 剪力",
    "displacement": "disp verschiebung | déplacement dépl | desplazamiento despl | spostamento spost "
    "| przemieszczenie przem | 位移 | | deslocamento | 変位",
    "extension": "elongation verlängerung | allongement | alargamiento | allungamento | wydłużenie | 伸长 | uzama",
    "deflection": "deformation verformung durchbiegung | flèche | deformación flecha | deformazione freccia "
    "abbassamento | ugięcie | 变形 挠度 變形 | | deformação",
    "travel": "| | recorrido | | droga |",
    "position": "distance | | posición | posizione | pozycja położenie | 位置",
    "slip": "| glissement | deslizamiento | scorrimento | poślizg | 滑移",
    "uplift": "| soulèvement | levantamiento | sollevamento | odrywanie | 掀起",
    "settlement": "| tassement | asiento asentamiento | cedimento | osiadanie | 沉降",
    "stress": "| contrainte | tensión esfuerzo | sforzo | naprężenie | 应力 應力",
    "pressure": "| pression | presión | pressione | ciśnienie nacisk | 压强 压力",
    "strain": "| déformation jauge | deformación galga | deformazione estensimetro | odkształcenie tensometr "
    "| 应变 應變",
    "moment": "| | | | | 力矩 弯矩",
    "torque": "| couple | par | coppia | | 扭矩 转矩",
    "angle": "| | ángulo | angolo | kąt | 角度 转角 扭角",
    "rotation": "drehung verdrehung | | rotación giro | rotazione | obrót |",
    "voltage": "| tension | voltaje | tensione | napięcie | 电压 電壓",
    "current": "| courant intensité | corriente intensidad | corrente | prąd natężenie | 电流 電流",
    "resist": "| | | | rezystancja opór | 电阻 電阻",
    "shunt": "| | | | bocznik | 分流",
    "acceleration": "| | aceleración | accelerazione | przyspieszenie przyśpieszenie | 加速度",
    "cycle": "schwingspiel | | ciclo | cicli | cykl | 循环 周次 循環",
    "count": "| compteur | contador recuento | contatore conteggio | licznik | 次数 计数",
    "half": "| demi | medio semiciclo | mezzo semicicli | pół półcykl | 半",
    "total": "gesamt | | | | całkowit | 总 累计",
    "step": "| palier | escalón | gradino | stopień | 级",
    "temp": "| | | | | 温度 溫度",
    "ambient": "| ambiant | | | otoczeni | 环境 室温",
    "air": "| | aire | aria | powietrz | 空气 气温",
    "oil": "| huile | aceite | olio | olej | 油",
    # What moves, and what measures it.
    "stroke": "hub | course | carrera | corsa | skok | 行程 | | curso | ストローク",
    "crosshead": "querhaupt gripseparation nominalstrain | | travesaño cruceta | traversa | trawers | 横梁",
    "actuator": "aktuator aktor cylinder cyl digitalposition digitaleposition | vérin actionneur | actuador cilindro "
    "| attuatore martinetto | siłownik tłok | 作动器 活塞 油缸",
    "machine": "maschine | | máquina | macchina | maszyn | 试验机",
    "lvdt": "| | | | | 位移计 位移传感器",
    "transducer": "| capteur | transductor | trasduttore | czujnik przetwornik | 传感器",
    "dialgauge": "| comparateur | comparador | comparatore | | 百分表 千分表",
    "extensometer": "extenso clipgauge | | | estensimetro estensometro | ekstensometr | 引伸计",
    "rail": "| | carril riel | rotaia | szyn | 钢轨",
    "sleeper": "schwelle | | traviesa | | podkład | 轨枕",
    "lateral": "transverse seitlich querweg querversch | transversal | | trasversale | boczn poprzeczn | 横向 侧向",
    "horizontal": "horiz waagerecht | | | orizzontale | poziom | 水平",
    "pad": "| semelle | | piastra | przekładk | 垫板",
    "specimen": "| éprouvette | probeta | provino | próbk | 试样 试件",
    "absolute": "absolut | absolu | | assolut | bezwzględn | 绝对",
    "setpoint": "| consigne | consigna | comando | zadan | 设定 给定 指令 命令 目标",
    "error": "| erreur | | | uchyb | 误差",
    # Which of several it is.
    "max": "maximal | maxi maximale | máximo máxima | massimo massima | maks maksimum maksymalna maksymalne "
    "| 最大 峰值",
    "min": "minimal | mini minimale | mínimo mínima | minimo minima | minimalna minimalne | 最小 谷值",
    "top": "obere oberseite | haut haute dessus supérieur supérieure sup | superior arriba | superiore sopra "
    "| góra górny górna górne | 上 顶",
    "bottom": "untere unterseite | bas basse dessous inférieur inférieure inf | inferior abajo | inferiore sotto "
    "| dół dolny dolna dolne | 下 底",
    "left": "| gauche | izquierda izquierdo | sinistra sinistro sx | lewy lewa lewe | 左",
    "right": "| droit droite | derecha derecho | destra destro dx | prawy prawa prawe | 右",
}

_SHORT = 3
"""A word of up to so many letters counts only where it stands alone."""

_LONG = 8
"""A translation of at least so many letters is safe to find inside a compound word."""

_CHINESE = "\u4e00-\u9fff"
_STROKED_LETTERS = str.maketrans("łđø", "ldo")


def fold(text: str) -> str:
    """Gives the text without case, and with one form of µ, ², Ω and the like."""
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(4096)
def plain(text: str) -> str:
    """Gives the text without case and without accents."""
    letters = unicodedata.normalize("NFD", fold(text).translate(_STROKED_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_ENTRIES = {word: plain(entry).replace("|", " ").split() for word, entry in _TRANSLATIONS.items()}

# Chinese has no spaces, so its text is cut at the words that are known, the longest first.
_CHINESE_WORDS = {word for entry in _ENTRIES.values() for word in entry if not word.isascii()}
_WORD = re.compile("|".join([*sorted(_CHINESE_WORDS, key=len, reverse=True), rf"[{_CHINESE}]|[^\W\d_{_CHINESE}]+|\d+"]))


@lru_cache(4096)
def words_of(text: str) -> Words:
    """Cuts a text into plain words and runs of digits."""
    return tuple(_WORD.findall(plain(text)))


@lru_cache(1024)
def usual(wanted: Words) -> Words:
    """Gives the wanted words themselves, without translations, as `words_of` would spell them."""
    return tuple(map(plain, wanted))


@lru_cache(1024)
def translations(wanted: Words) -> Words:
    """Gives the other words that mean the same as the wanted ones."""
    return tuple(other for word in wanted for other in _ENTRIES.get(word, ()))


def spellings(wanted: Words) -> Words:
    """Gives the wanted words and their translations."""
    return usual(wanted) + translations(wanted)


def mentions(words: Sequence[str], wanted: Words) -> bool:
    """Tells whether a name's words include one of the wanted words, in any language."""
    return mentions_usual(words, wanted) or mentions_translated(words, wanted)


def mentions_usual(words: Sequence[str], wanted: Words) -> bool:
    """Tells whether a name has a wanted word itself. A word that is not short may be part of a compound."""
    joined = "".join(words)
    return any(word in words if len(word) <= _SHORT else word in joined for word in usual(wanted))


def mentions_translated(words: Sequence[str], wanted: Words) -> bool:
    """Tells whether a name has a translation. It must start a word, so that "extension" is not the French "tension"."""
    joined = "".join(words)
    for other in translations(wanted):
        if other in words or (len(other) >= _LONG and other in joined):
            return True
        if len(other) > _SHORT and any(word.startswith(other) for word in words):
            return True
    return False
