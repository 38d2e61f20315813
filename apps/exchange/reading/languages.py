"""The labels of the main columns in further languages.

They are Russian, Polish, Czech, Turkish, Dutch, Swedish, Indonesian and Vietnamese.
"""

from dataclasses import replace

from apps.tables.labels import FieldSpec

FILLERS = """потенциальный, потенциального, потенциальная, потенциальные, возможные, potencjalna, potencjalne,
    potencjalny, možná, možný, možné, potansiyel, olası, mogelijke, potensi, potensial, tiềm, ẩn"""

_NAMES = {
    "item": "компонент, элемент, деталь, операция, parça, bileşen, onderdeel, komponen, bộ phận, công đoạn",
    "function": "функция, funkcja, funkce, fonksiyon, işlev, functie, fungsi, chức năng",
    "failure_mode": """вид отказа, вид дефекта, rodzaj wady, potencjalna wada, možná vada,
        způsob poruchy, hata türü, hata modu, arıza modu, faalwijze, faalmodus, faalvorm, felsätt, feltyp,
        mode kegagalan, moda kegagalan, modus kegagalan, jenis kegagalan, dạng sai hỏng, dạng lỗi""",
    "effect": """последствие, последствия, skutek, skutki, následek, důsledek, etki, etkisi, gevolg,
        gevolgen, feleffekt, dampak, efek, akibat, hậu quả, ảnh hưởng""",
    "cause": """причина, причины, przyczyna, przyczyny, příčina, neden, nedeni, nedenleri, sebebi, oorzaak, oorzaken,
        felorsak, orsak, penyebab, sumber gagal, nguyên nhân, 诱因, 誘因""",
    "action": """рекомендуемые действия, мероприятия, działania, opatření, önlem, önlemler, maatregel, maatregelen,
        åtgärd, tindakan, rekomendasi, mitigasi, biện pháp""",
    "severity": """значимость, тяжесть, серьезность, znaczenie, význam, závažnost, şiddet, ernst, allvarlighet,
        keparahan, nghiêm trọng""",
    "occurrence": """возникновение, вероятность, частота, występowanie, wystąpienie, výskyt, olasılık, sıklık, kans,
        frequentie, sannolikhet, kejadian, frekuensi, tần suất""",
    "detection": """обнаружение, обнаружения, wykrywalność, odhalení, odhalitelnost, saptanabilirlik, saptama, tespit,
        keşfedilebilirlik, fark edilebilirlik, detectie, upptäckt, upptäckbarhet, deteksi, phát hiện""",
    "rpn": "ПЧР, WPR, LPR, RÖS, risk öncelik sayısı, risktal",
}
_WEAK = {"failure_mode": "отказ, дефект, риск, wada, ryzyko, vada, hata, risico, kegagalan, kejadian gagal"}


def translated(spec: FieldSpec) -> FieldSpec:
    return replace(
        spec, names=f"{spec.names}, {_NAMES.get(spec.key, '')}", weak=f"{spec.weak}, {_WEAK.get(spec.key, '')}"
    )
