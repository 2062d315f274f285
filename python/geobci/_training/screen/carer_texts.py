"""What the screen says to the carer at home, in English, French and German."""

CARER_TEXTS = {
    "connecting": (
        "Looking for the amplifier {name}",
        "Recherche de l'amplificateur {name}",
        "Der Verstärker {name} wird gesucht",
    ),
    "cap_check": (
        "Checking the electrodes",
        "Vérification des électrodes",
        "Die Elektroden werden geprüft",
    ),
    "cap_good": (
        "All electrodes are good",
        "Toutes les électrodes sont bonnes",
        "Alle Elektroden sind gut",
    ),
    "cap_attention": (
        "Press these electrodes down, or add gel: {names}",
        "Appuyez sur ces électrodes ou ajoutez du gel : {names}",
        "Diese Elektroden andrücken oder Gel nachfüllen: {names}",
    ),
    "anyway": ("Go on without them", "Continuer sans elles", "Ohne sie fortfahren"),
    "ask": ("Ask yes or no", "Demander oui ou non", "Ja oder nein fragen"),
    "new_cap": ("The cap was moved", "Le bonnet a bougé", "Die Haube wurde bewegt"),
    "silence": ("Silence for 10 minutes", "Silence pendant 10 minutes", "10 Minuten stumm"),
    "end_day": ("End the day", "Terminer la journée", "Tag beenden"),
    "only_way": (
        "This must not be anyone's only way to call for help.",
        "Ce ne doit jamais être le seul moyen d'appeler à l'aide.",
        "Dies darf nie der einzige Weg sein, um Hilfe zu rufen.",
    ),
    "today": (
        "Today: {answered} of {asked} questions answered, in about {seconds} s each. "
        "Tasks recognised in them: {share}%.",
        "Aujourd'hui : {answered} réponses sur {asked} questions, en {seconds} s environ. "
        "Tâches reconnues : {share} %.",
        "Heute: {answered} von {asked} Fragen beantwortet, in je etwa {seconds} s. "
        "Dabei erkannte Aufgaben: {share} %.",
    ),
    "due_old": (
        "A calibration is due: the last one was {days} days ago.",
        "Une calibration est nécessaire : la dernière date de {days} jours.",
        "Eine Kalibrierung ist fällig: Die letzte war vor {days} Tagen.",
    ),
    "due_weak": (
        "The tasks are recognised poorly today. Check the cap. "
        "If that does not help, a calibration is due.",
        "Les tâches sont mal reconnues aujourd'hui. Vérifiez le bonnet. "
        "Sinon, une calibration est nécessaire.",
        "Die Aufgaben werden heute schlecht erkannt. Haube prüfen. "
        "Hilft das nicht, ist eine Kalibrierung fällig.",
    ),
    "no_voice": (
        "Nothing can be spoken. Install eSpeak NG, or a voice for the browser.",
        "Aucune voix n'est disponible. Installez eSpeak NG ou une voix pour le navigateur.",
        "Es gibt keine Stimme. Bitte eSpeak NG oder eine Stimme für den Browser installieren.",
    ),
    "no_player": (
        "With this page closed, no alarm could sound. Install paplay or aplay.",
        "Page fermée, aucune alarme ne pourrait sonner. Installez paplay ou aplay.",
        "Bei geschlossener Seite ertönt kein Alarm. Bitte paplay oder aplay installieren.",
    ),
    "fault_stream": (
        "No EEG is arriving. Check the amplifier, its battery and its program.",
        "Aucun EEG n'arrive. Vérifiez l'amplificateur, sa batterie et son programme.",
        "Es kommt kein EEG an. Bitte Verstärker, Akku und Programm prüfen.",
    ),
    "fault_cap": (
        "The cap gives no usable signal. Check that it sits well, and its reference electrode.",
        "Le bonnet ne donne aucun signal utilisable. "
        "Vérifiez sa position et l'électrode de référence.",
        "Die Haube liefert kein brauchbares Signal. Bitte Sitz und Referenzelektrode prüfen.",
    ),
    "fault_slow": (
        "The computer cannot keep up. Close other programs.",
        "L'ordinateur est trop lent. Fermez d'autres programmes.",
        "Der Computer kommt nicht nach. Bitte andere Programme schließen.",
    ),
    "fault_page": (
        "The user's screen is closed. Open it again.",
        "L'écran de l'utilisateur est fermé. Rouvrez-le.",
        "Der Bildschirm ist geschlossen. Bitte wieder öffnen.",
    ),
    "fault_muted": (
        "The user's screen has no sound. Click it once.",
        "L'écran de l'utilisateur est muet. Cliquez une fois dessus.",
        "Der Bildschirm hat keinen Ton. Bitte einmal darauf klicken.",
    ),
    "fault_failed": (
        "geobci cannot go on. {cause}",
        "geobci ne peut pas continuer. {cause}",
        "geobci kommt nicht weiter. {cause}",
    ),
    "fault_stopped": (
        "geobci has stopped. Start it again.",
        "geobci s'est arrêté. Relancez-le.",
        "geobci wurde beendet. Bitte neu starten.",
    ),
}
