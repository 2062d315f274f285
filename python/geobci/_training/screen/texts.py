"""All that the user's screen says, in each language."""

from .carer_texts import CARER_TEXTS

LANGUAGES = ("en", "fr", "de")

_TEXTS = {
    "welcome": ("Welcome", "Bienvenue", "Willkommen"),
    "break": ("Take a break", "Faites une pause", "Machen Sie eine Pause"),
    "pause": ("Pause", "Pause", "Pause"),
    "thanks": (
        "Thank you. That is all for today",
        "Merci. C'est tout pour aujourd'hui",
        "Vielen Dank. Das war es für heute",
    ),
    "eyes_open": (
        "Relax, and look at the cross",
        "Détendez-vous et regardez la croix",
        "Entspannen Sie sich und schauen Sie auf das Kreuz",
    ),
    "eyes_closed": (
        "Close your eyes and relax until the beep",
        "Fermez les yeux et détendez-vous jusqu'au bip",
        "Schließen Sie die Augen und entspannen Sie sich bis zum Ton",
    ),
    "fullscreen": (
        "Click for full screen and sound",
        "Cliquez pour le plein écran et le son",
        "Für Vollbild und Ton klicken",
    ),
    "offline": (
        "geobci has stopped, or cannot be reached.",
        "geobci est arrêté ou injoignable.",
        "geobci wurde beendet oder ist nicht erreichbar.",
    ),
    "score": (
        "{right} of {trials} recognised",
        "Essais reconnus : {right} sur {trials}",
        "{right} von {trials} erkannt",
    ),
    "artifact": ("artifact", "artefact", "Artefakt"),
    "more_distinct": ("more distinct", "plus distinct", "deutlicher"),
    "less_distinct": ("less distinct", "moins distinct", "weniger deutlich"),
    "more_steady": ("more steady", "plus stable", "stabiler"),
    "less_steady": ("less steady", "moins stable", "weniger stabil"),
    "task_left": ("left", "gauche", "links"),
    "task_right": ("right", "droite", "rechts"),
    "task_feet": ("feet", "pieds", "Füße"),
    "task_rest": ("rest", "repos", "Ruhe"),
    "task_subtraction": ("subtraction", "soustraction", "Subtraktion"),
    "start_race": (
        "Press Enter to start",
        "Appuyez sur Entrée pour commencer",
        "Zum Starten die Eingabetaste drücken",
    ),
    "race_keys": (
        "← left    ↑ headlights    → right    Enter: new race",
        "← gauche    ↑ phares    → droite    Entrée : nouvelle course",
        "← links    ↑ Licht    → rechts    Eingabe: neues Rennen",
    ),
    "race_left": ("Turn left", "Virage à gauche", "Linkskurve"),
    "race_right": ("Turn right", "Virage à droite", "Rechtskurve"),
    "race_dark": ("Headlights", "Phares", "Licht"),
    "race_straight": ("Straight on", "Tout droit", "Geradeaus"),
    "nothing": ("do nothing", "ne rien faire", "nichts tun"),
    "slow": ("slow", "lent", "langsam"),
    "cruising": ("cruising", "normal", "normal"),
    "fast": ("fast", "rapide", "schnell"),
    "seconds": ("{seconds} s", "{seconds} s", "{seconds} s"),
    "finished": ("Finished in {seconds} s", "Arrivée en {seconds} s", "Im Ziel nach {seconds} s"),
    "yes": ("Yes", "Oui", "Ja"),
    "no": ("No", "Non", "Nein"),
    "undo": ("Undo", "Annuler", "Zurück"),
    "clear": ("Clear", "Effacer", "Löschen"),
    "space": ("Space", "Espace", "Leer"),
    "choose": ("Choose", "Choisir", "Wählen"),
    "step": ("Next", "Suivant", "Weiter"),
    "help": ("I need help", "J'ai besoin d'aide", "Ich brauche Hilfe"),
    "end_call": ("End the call", "Terminer l'appel", "Ruf beenden"),
    "asleep": ("Asleep", "En veille", "Ruhezustand"),
    "to_wake": (
        "Do a task to wake it",
        "Faites une tâche pour le réveiller",
        "Zum Wecken eine Aufgabe ausführen",
    ),
    "wake": ("Wake up", "Réveiller", "Aufwecken"),
    "menu": ("Menu", "Menu", "Menü"),
    "call": ("Call", "Appeler", "Rufen"),
    "answer": ("Yes or no", "Oui ou non", "Ja oder nein"),
    "phrases": ("Phrases", "Phrases", "Sätze"),
    "write": ("Write", "Écrire", "Schreiben"),
    "computer": ("Computer", "Ordinateur", "Computer"),
    "sleep": ("Sleep", "Veille", "Schlafen"),
    "back": ("Menu", "Menu", "Menü"),
    "go_on": ("Go on", "Continuer", "Weiter"),
    "say": ("Say it", "Dire", "Sagen"),
    "others": ("Else", "Sinon", "Sonst"),
    "no_answer": ("No answer", "Pas de réponse", "Keine Antwort"),
    "read": ("Find your task", "Trouvez votre tâche", "Aufgabe suchen"),
    "now": ("Now", "Maintenant", "Jetzt"),
}
PHRASES = {
    "en": ("I am in pain", "I need a break", "Thank you"),
    "fr": ("J'ai mal", "J'ai besoin d'une pause", "Merci"),
    "de": ("Ich habe Schmerzen", "Ich brauche eine Pause", "Danke"),
}
#: The commonest first.
LETTERS = {
    "en": " ETAOINSHRDLCUMWFGYPBVKJXQZ.?'",
    "fr": " ESAITNRULODCMPÉV'QFBGHJÀXÈYZÇKW.?",
    "de": " ENISRATDHULCGMOBWFKZPVÜÄÖJYXQ.?",
}


def texts_in(language: str) -> dict[str, str]:
    place = LANGUAGES.index(language)
    return {key: versions[place] for key, versions in (_TEXTS | CARER_TEXTS).items()}
